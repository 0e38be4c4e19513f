import errno
import os
from pathlib import Path

import pytest

from levelgraph import InputError
from levelgraph.base.files import natural_order, read_text, write_file, write_files


def tree(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_text() for path in folder.rglob("*")}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *(("", encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be")),
        *(("\ufeff", encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
    ],
)
def test_text_is_the_same_however_it_was_saved(tmp_path, mark, encoding, line_end):
    (tmp_path / "a").write_bytes(f"{mark}--é{line_end}X█X{line_end}".encode(encoding))
    assert read_text(tmp_path / "a") == "--é\nX█X\n"


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_legacy_byte_is_reported_at_its_line(tmp_path, mark):
    (tmp_path / "a").write_bytes(mark + b"---\n---\n\xe9--\n")
    with pytest.raises(InputError, match=r"a, line 3: byte 0xE9 .* save it as UTF-8"):
        read_text(tmp_path / "a")


@pytest.mark.parametrize(("name", "cause"), [("a", "no such file"), (".", "a folder"), ("a" * 999, "cannot")])
def test_what_cannot_be_read_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_text(tmp_path / name)
    assert caught.value.file == str(tmp_path / name)


def test_natural_order_counts_and_ignores_case():
    assert sorted(["b1", "A10", "a9", "2", "a"], key=natural_order) == ["2", "a", "a9", "A10", "b1"]


def test_writing_makes_folders_replaces_files_and_leaves_no_draft(tmp_path):
    write_file(tmp_path / "old", "before")
    write_files({tmp_path / "old": b"after", tmp_path / "new/deep/a": "text"})
    assert tree(tmp_path) == {"old": "after", "new": False, "new/deep": False, "new/deep/a": "text"}


def test_text_is_written_as_utf_8_with_plain_line_ends(tmp_path):
    write_file(tmp_path / "a", "é\n")
    assert (tmp_path / "a").read_bytes() == b"\xc3\xa9\n"


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_midway_changes_nothing(tmp_path, monkeypatch, failure, raised):
    (tmp_path / "old").write_text("before")
    write_bytes = Path.write_bytes

    def write_half(path, data):
        write_bytes(path, data[:3] if data == b"too much" else data)
        if data == b"too much":
            raise failure

    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(raised):
        write_files({tmp_path / "old": "after", tmp_path / "new/a": "a", tmp_path / "new/deep/b": "too much"})
    assert tree(tmp_path) == {"old": "before"}


@pytest.mark.parametrize(
    ("target", "cause"), [("folder", "is a folder"), ("file/a", "not a folder"), ("a" * 999, "cannot write")]
)
def test_one_bad_target_stops_all(tmp_path, target, cause):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").write_text("kept")
    with pytest.raises(InputError, match=cause):
        write_files({tmp_path / "first": "a", tmp_path / target: "b"})
    assert tree(tmp_path) == {"folder": False, "file": "kept"}


def refusing(monkeypatch, is_refused, failure=None):
    """Refuse some renames, as Windows does for a file that is open."""
    rename = Path.replace

    def attempt(source, target):
        if is_refused(source, target):
            raise failure or PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", attempt)


@pytest.mark.parametrize("name", ["a", "new/b", "c", "d"])
def test_a_refused_rename_undoes_the_earlier_ones(tmp_path, monkeypatch, name):
    write_files({tmp_path / each: f"old {each}" for each in "acd"})
    refusing(monkeypatch, lambda _, target: target == tmp_path / name)
    with pytest.raises(InputError, match=r"Access is denied.*may have it open") as caught:
        write_files({tmp_path / each: "new" for each in ("a", "new/b", "c", "d")})
    assert (caught.value.file, tree(tmp_path)) == (
        str(tmp_path / name),
        {each: f"old {each}" for each in "acd"},
    )


def test_ctrl_c_between_two_renames_undoes_the_first(tmp_path, monkeypatch):
    write_file(tmp_path / "a", "old")
    refusing(monkeypatch, lambda _, target: target.name == "b", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_files({tmp_path / "a": "new", tmp_path / "b": "new"})
    assert tree(tmp_path) == {"a": "old"}


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(tmp_path, monkeypatch):
    write_file(tmp_path / "a", "old")
    refusing(monkeypatch, lambda source, target: target.name == "b" or source.suffix == ".old")
    with pytest.raises(InputError, match="a is already new") as caught:
        write_files({tmp_path / "a": "new", tmp_path / "b": "new"})
    (copy,) = tmp_path.glob(".*")
    assert (copy.read_text(), str(copy) in str(caught.value)) == ("old", True)


def test_a_read_only_file_stops_all(tmp_path):
    write_file(tmp_path / "locked", "old")
    (tmp_path / "locked").chmod(0o444)
    with pytest.raises(InputError, match="locked: this file is read-only"):
        write_files({tmp_path / "first": "new", tmp_path / "locked": "new"})
    assert tree(tmp_path) == {"locked": "old"}


@pytest.mark.skipif(os.name != "posix", reason="needs modes")
def test_a_replaced_file_keeps_its_mode(tmp_path):
    write_file(tmp_path / "a", "old")
    (tmp_path / "a").chmod(0o660)
    write_file(tmp_path / "a", "new")
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o660


@pytest.mark.parametrize("name", ["con", "NUL.txt", "Aux.old.tmx", "com1 .ldtk", "lpt².csv", "new/prn/a.txt"])
def test_a_name_that_windows_reserves_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Windows reserves"):
        write_files({tmp_path / "console.txt": "a", tmp_path / name: "b"})
    assert tree(tmp_path) == {}


@pytest.mark.parametrize("name", ["12:30.txt", "why?.txt", "end."])
def test_characters_that_windows_reserves_are_refused_there(tmp_path, monkeypatch, name):
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(InputError, match="Windows reserves"):
        write_file(tmp_path / name, "a")


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_special_file_is_never_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not an ordinary file"):
        write_file(tmp_path / "pipe", "a")
    assert (tmp_path / "pipe").is_fifo()
