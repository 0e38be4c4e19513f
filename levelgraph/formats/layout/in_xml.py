"""A Tiled map's XML in the layout of an older text, with its comments."""

import re
from collections import defaultdict, deque
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_MARKUP = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<[?!][^>]*>|(?P<tag><(?:[^>"']|"[^"]*"|'[^']*')*>)""", re.DOTALL
)
_ATTRIBUTE = re.compile(r"""(\s+)([^\s=]+)(\s*=\s*)("[^"]*"|'[^']*')""")
_COMMENT = re.compile(r"\s*<!--.*?-->", re.DOTALL)
_ENCODING = re.compile(r"""(\A<\?xml[^>]*encoding\s*=\s*["'])(?!utf-8)[^"']*""", re.IGNORECASE)
_WORD = re.compile(r"[^\s,]+")


@dataclass(eq=False)
class _Node:
    """An element with its text, in pieces."""

    element: Element
    gap: str
    """The blanks and comments before it."""
    opening: str
    children: list["_Node"] = field(default_factory=list)
    inside: str = ""
    """What follows its last child."""
    closing: str = ""

    @property
    def text(self) -> str:
        children = "".join(child.gap + child.text for child in self.children)
        return self.opening + children + self.inside + self.closing


def xml_like(text: str, old: str) -> str:
    """The elements of `text`, spelt as in `old` wherever the two agree."""
    # With entities or namespaces, a piece of text does not mean the same in both.
    if "<!ENTITY" in old or "xmlns" in old:
        return text
    try:
        (new, _), (before, ending) = _parsed(text), _parsed(old)
        if new.element.tag != before.element.tag:
            return text
        return _ENCODING.sub(r"\1UTF-8", before.gap) + _spelt(new, before) + ending
    except (ElementTree.ParseError, RecursionError):
        return text


def without_added_ids(text: str, old: str) -> str:
    """Early versions of Tiled numbered no layers or objects, and only a reference needs a number."""
    kinds = {"layer": "layer|objectgroup|imagelayer|group"} | (
        {} if 'type="object"' in text else {"object": "object"}
    )
    for kind, tags in kinds.items():
        numbered = re.compile(rf"""(<(?:{tags})\b[^>]*?)\sid=["'][0-9]+["']""")
        if re.search(rf"<(?:{tags})\s", old) and not numbered.search(old):
            counter = re.compile(rf' next{kind}id="[0-9]+"')
            text = counter.sub("".join(counter.findall(old)[:1]), numbered.sub(r"\1", text), 1)
    return text


def _parsed(text: str) -> tuple[_Node, str]:
    """The root, and what follows it."""
    elements = ElementTree.fromstring(text).iter()
    stack, at = [_Node(Element(""), "", "")], 0
    for found in _MARKUP.finditer(text):
        if not (tag := found["tag"]):
            continue
        gap, at = text[at : found.start()], found.end()
        if tag.startswith("</"):
            node = stack.pop()
            node.inside, node.closing = gap, tag
        else:
            stack[-1].children.append(node := _Node(next(elements), gap, tag))
            stack += [] if tag.endswith("/>") else [node]
    return stack[0].children[0], text[at:]


def _spelt(new: _Node, old: _Node) -> str:
    ours, theirs = new.element, old.element
    if ours.tag == "property" and not len(ours) and theirs.text and "value" not in theirs.attrib:
        # Tiled writes a value of several lines as the element's text.
        return old.text if ours.attrib == theirs.attrib | {"value": theirs.text} else new.text
    opening = _opening(new, old)
    if new.children:
        inside = _children(new, old)
    elif old.children:
        inside = new.inside + "".join(_COMMENT.findall(old.text))
    elif ours.tag in ("data", "chunk"):
        inside = _cells(new.inside, old.inside)
    else:
        is_blank = ours.tag != "text" and not (theirs.text or "").strip()
        inside = old.inside if (ours.text or "") == ("" if is_blank else theirs.text or "") else new.inside
    if not inside and not old.closing:
        return opening
    return re.sub(r"\s*/>\Z", ">", opening) + inside + (old.closing or new.closing)


def _opening(new: _Node, old: _Node) -> str:
    """The old tag with the new attributes. Those that it lacked come last."""
    given = {found[2]: found for found in _ATTRIBUTE.finditer(new.opening)}

    def changed(found: re.Match[str]) -> str:
        name = found[2]
        if (other := given.pop(name, None)) is None:
            return ""
        is_same = _is_same(name, new.element.get(name, ""), old.element.get(name, ""))
        return found[0] if is_same else "".join(found.group(1, 2, 3)) + other[4]

    tag = _ATTRIBUTE.sub(changed, old.opening)
    end = len(tag.rstrip("/> \t\n"))
    return tag[:end] + "".join(found[0] for found in given.values()) + tag[end:]


def _is_same(name: str, new: str, old: str) -> bool:
    """A measure may be written as 16 or as 16.00."""
    if name not in ("x", "y", "width", "height", "rotation", "opacity", "offsetx", "offsety", "points"):
        return new == old
    try:
        return [*map(float, _WORD.findall(new))] == [*map(float, _WORD.findall(old))]
    except ValueError:
        return new == old


def _children(new: _Node, old: _Node) -> str:
    pairs = _paired(new.children, old.children)
    pieces = []
    for child in new.children:
        if before := pairs.get(child):
            pieces.append(before.gap + _spelt(child, before))
        else:
            gap = old.children[0].gap if old.children else child.gap
            pieces.append(_COMMENT.sub("", gap) + child.text)
    kept = set(pairs.values())
    gone = "".join(child.gap + child.text for child in old.children if child not in kept)
    comments = "".join(_COMMENT.findall(gone if old.children else old.inside))
    return "".join(pieces) + comments + (old.inside if old.children else new.inside)


def _paired(new: list[_Node], old: list[_Node]) -> dict[_Node, _Node]:
    """The old element that each new one stands for, by the surest sign that they share."""
    pairs: dict[_Node, _Node] = {}
    for names in (("id",), ("name", "x", "y"), ("name",)):
        taken, waiting = set(pairs.values()), defaultdict[object, deque[_Node]](deque)
        for node in old:
            if node not in taken and (names != ("id",) or "id" in node.element.attrib):
                waiting[node.element.tag, *map(node.element.get, names)].append(node)
        for node in new:
            if node not in pairs and (found := waiting[node.element.tag, *map(node.element.get, names)]):
                pairs[node] = found.popleft()
    return pairs


def _cells(new: str, old: str) -> str:
    """A layer's data, with the old line ends and blanks if it has as many cells."""
    words = _WORD.findall(new)
    if "<" in old or len(words) != len(_WORD.findall(old)):
        return new
    coming = iter(words)
    return _WORD.sub(lambda _: next(coming), old)
