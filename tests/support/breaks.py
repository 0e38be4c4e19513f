"""What today's public surface breaks of a release's. Both are as `public_surface` describes them."""

_BY_POSITION = ("positional_only", "positional_or_keyword")
_BY_NAME = ("positional_or_keyword", "keyword_only")
_ALLOWED_KINDS = {
    "attribute": ("property",),
    "property": ("attribute",),
    "function": ("class",),
    "value": ("function", "class"),
}


def breaks_of_name(name, old, new):
    if new is None:
        yield f"{name} is gone"
        return
    if new["kind"] not in (old["kind"], *_ALLOWED_KINDS.get(old["kind"], ())):
        yield f"{name} changed from {old['kind']} to {new['kind']}"
        return
    if "parameters" in old:
        yield from (f"{name}: {each}" for each in _of_parameters(old["parameters"], new["parameters"]))
    yield from (f"{name} is no longer a {base}" for base in old.get("bases", ()) if base not in new["bases"])
    for member, entry in old.get("members", {}).items():
        yield from breaks_of_name(f"{name}.{member}", entry, new["members"].get(member))


def _of_parameters(old, new):
    places = {each["name"]: place for place, each in enumerate(new)}
    for place, was in enumerate(old):
        name, kind = was["name"], was["kind"]
        if kind.startswith("var_"):
            if not any(each["kind"] == kind for each in new):
                yield f"{name} ({kind}) is gone"
            continue
        if name not in places:
            yield f"{name} is gone"
            continue
        now = new[places[name]]
        if kind in _BY_POSITION and (places[name] != place or now["kind"] not in _BY_POSITION):
            yield f"{name} is no longer at position {place}"
        if kind in _BY_NAME and now["kind"] not in _BY_NAME:
            yield f"{name} can no longer be given by name"
        if "default" in was and now.get("default") != was["default"]:
            yield f"the default of {name} changed from {was['default']} to {now.get('default', 'required')}"
    known = {each["name"] for each in old}
    for now in new:
        if now["name"] not in known and "default" not in now and not now["kind"].startswith("var_"):
            yield f"{now['name']} is new and required"


def breaks_of_command(name, old, new):
    if new is None:
        yield f"{name} is gone"
        return
    flags = {spelling: flag for flag in new["flags"] for spelling in flag["spellings"]}
    pairs = [(spelling, flag, flags.get(spelling)) for flag in old["flags"] for spelling in flag["spellings"]]
    for place, argument in enumerate(old["arguments"]):
        pairs.append((argument["spellings"][0], argument, next(iter(new["arguments"][place:]), None)))
    for label, was, now in pairs:
        yield from (f"{name}: {label} {each}" for each in _of_option(was, now))
    for now in (*new["flags"], *new["arguments"]):
        if now["required"] and not any(now is kept for _, _, kept in pairs):
            yield f"{name}: {now['spellings'][0]} is new and required"


def _of_option(was, now):
    if now is None:
        yield "is gone"
        return
    # An argument that takes any number of values has -1.
    if now["values"] not in (was["values"], -1):
        yield f"takes {now['values']} values, not {was['values']}"
    if was["repeats"] and not now["repeats"]:
        yield "can no longer be repeated"
    if now["required"] and not was["required"]:
        yield "is now required"
    if not was["required"] and now["default"] != was["default"]:
        yield f"has the default {now['default']}, not {was['default']}"
    if now["choices"] is not None:
        if was["choices"] is None:
            yield "now takes only some choices"
        yield from (f"lost the choice {each}" for each in was["choices"] or () if each not in now["choices"])
