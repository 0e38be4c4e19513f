import copy
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from levelgraph import InputError
from levelgraph.base.documents import Field, format_json, read_json, read_toml
from levelgraph.base.errors import require_at_least

ROOT = Field({"a": {"list": [1, True, "up", 2.5, float("nan"), 10**400]}, "long": "x" * 99}, "f.json")
ONE, TRUE, UP, FRACTION, NAN, HUGE = ROOT.get("a").get("list").elements()


def test_sound_values_come_back():
    assert (ONE.whole(1, 1), TRUE.of(bool), UP.one_of(["up"]), FRACTION.number(0)) == (1, True, "up", 2.5)
    assert ROOT.allow("a", "long", "other").get("other", 7).whole() == 7
    assert [key for key, _ in ROOT.entries()] == ["a", "long"]
    assert (ROOT.has("a"), ROOT.has("other")) == (True, False)


@pytest.mark.parametrize(
    ("read", "place", "words"),
    [
        (lambda: ROOT.get("a").get("b"), "a", "'b' is missing"),
        (lambda: ROOT.get("a").allow("lists"), "a", "unknown key 'list'. Did you mean 'lists'?"),
        (lambda: ROOT.get("a").get("list").elements(2), "a.list", "expected 2 values, found 6"),
        (lambda: ROOT.get("long").elements(), "long", f'expected a list, found "{"x" * 36}...'),
        (lambda: ONE.get("b"), "a.list[0]", "expected a table, found 1"),
        (lambda: ONE.number(2), "a.list[0]", "at least 2"),
        (lambda: TRUE.whole(), "a.list[1]", "found true"),
        (lambda: UP.one_of(["left", "right"]), "a.list[2]", "Use one of: left, right."),
        (lambda: FRACTION.whole(), "a.list[3]", "expected a whole number, found 2.5"),
        (lambda: FRACTION.number(0, 1), "a.list[3]", "from 0 to 1"),
        (lambda: NAN.number(), "a.list[4]", "found NaN"),
        (lambda: HUGE.number(), "a.list[5]", "expected a number"),
    ],
)
def test_a_wrong_value_is_reported_at_its_place(read, place, words):
    with pytest.raises(InputError) as caught:
        read()
    assert str(caught.value).startswith(f"f.json, {place}: ")
    assert words in str(caught.value)
    assert caught.value.fix


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ([], "no 'format' entry"),
        ({"format": "other"}, "it is a other file"),
        ({"format": "mine"}, "'version' is missing"),
        ({"format": "mine", "version": 3}, "Upgrade levelgraph"),
    ],
)
def test_another_format_or_a_later_version_is_refused(value, words):
    Field({"format": "mine", "version": 1}, "f").require_format("mine", 2)
    with pytest.raises(InputError, match=words):
        Field(value, "f").require_format("mine", 2)


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (read_json, '{\n"a": }', "doc, line 2, column 6: this is not valid JSON"),
        (read_json, "[" * 100_000, "doc: .* nested too deeply"),
        (read_toml, "a = 1\nb = ?", "doc, line 2, column 5: this is not valid TOML"),
        (read_toml, "a = [1,", "doc, end of document: this is not valid TOML"),
        (read_toml, "a = " + "[" * 100_000, "doc: this is not valid TOML"),
    ],
    ids=["json", "deep json", "toml", "cut toml", "deep toml"],
)
def test_a_damaged_document_is_reported(tmp_path, read, text, words):
    (tmp_path / "doc").write_text(text)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "doc")


values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text() | st.integers(), inner),
    max_leaves=12,
)


@given(values, st.integers(0, 60))
def test_formatting_keeps_the_value(value, width):
    assert json.loads(format_json(value, width)) == json.loads(json.dumps(value))


def test_what_fits_stays_on_one_line():
    assert format_json({"a": [1, 2], 3: [4]}, 16) == '{\n  "a": [1, 2],\n  "3": [4]\n}\n'


def test_an_error_keeps_its_parts_when_copied():
    error = InputError("it is bad", file="a.txt", place="line 2", fix="Mend it.")
    assert str(copy.deepcopy(error)) == "a.txt, line 2: it is bad. Mend it."
    assert str(InputError("it is bad")) == "it is bad."


@pytest.mark.parametrize("value", [0, float("nan")])
def test_an_argument_that_is_too_small_is_refused(value):
    require_at_least("count", 1, 1)
    with pytest.raises(InputError, match=f"count is {value}. Give at least 1."):
        require_at_least("count", value, 1)


def test_a_lone_surrogate_can_be_written_and_read_back():
    value = {"file": "h\udcf6hle é"}
    assert json.loads(format_json(value).encode().decode()) == value
