"""The manual's examples run, its links lead somewhere, and its reference pages agree with the code."""

import importlib
import json
import re
import shlex
import shutil
from pathlib import Path

import click
import pytest
from using import FIXTURES

from levelgraph.cli import main

ROOT = Path(__file__).parents[1]
DOCS = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "corpus" / "README.md", FIXTURES / "README.md", *DOCS]
PACKAGES = ("levelgraph", "grammar", "generators")
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# These install the project or run this suite. .ci/wheel tries the installing.
SET_UP = ("make ", "python3 -m venv ", ". .venv/bin/activate", "pip install ")
COPY = re.compile(r'cp -r "\$\((.+)\)" (\S+)')
MOST_WORDS = 20_000


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def sections_of(page, mark):
    parts = re.split(rf"^{mark} (.+)\n", text_of(page), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def commands_of(group, prefix=""):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands_of(command, f"{name} ")
        else:
            yield prefix + name, command


COMMANDS = dict(commands_of(main))


def run_line(run, line):
    program, *words = shlex.split(line, comments=True)
    assert program == "levelgraph", line
    result = run(*words)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    if "-o" in words:
        assert Path(words[words.index("-o") + 1]).exists(), f"{line}\n{result.output}"
    return result


def run_shell(run, line):
    if copy := COPY.fullmatch(line):
        shutil.copytree(run_line(run, copy[1]).stdout.strip(), copy[2])
    elif line.startswith("levelgraph workbench "):
        # It would serve until Ctrl-C, so its arguments are only parsed.
        COMMANDS["workbench"].make_context("workbench", shlex.split(line, comments=True)[2:]).close()
    elif not line.startswith(SET_UP):
        run_line(run, line)


def correct_game(line):
    """Replace the line of the drafted game file that has the same key, as the reader is told to."""
    game, key = Path("game.toml"), line.partition(" = ")[0]
    text, count = re.subn(rf"^{key} = .*\n", line, game.read_text("utf-8"), flags=re.MULTILINE)
    assert count == 1
    game.write_text(text, "utf-8")


@pytest.mark.parametrize("pages", ["README.md", "docs/own-game.md docs/steering.md", "docs/places.md"])
def test_the_examples_run(run, tmp_path, monkeypatch, pages):
    monkeypatch.chdir(tmp_path)
    blocks = [block for page in pages.split() for block in FENCED.findall(text_of(page))]
    assert blocks
    for language, code in blocks:
        if language == "python":
            exec(compile(code, pages, "exec"), {})
        elif language == "console":
            for example in re.split(r"^\$ ", code, flags=re.MULTILINE)[1:]:
                line, _, printed = example.partition("\n")
                assert run_line(run, line).stdout == printed
        elif language == "toml":
            correct_game(code)
        elif language == "text":
            Path("sketch.txt").write_text(code, "utf-8")
            assert "wins" in run_line(run, "levelgraph dress grammar.json sketch.txt -o sketch.tmx").stdout
        else:
            for line in code.splitlines():
                run_shell(run, line)


def test_the_manual_is_short():
    assert sum(len(text_of(page).split()) for page in ("README.md", *DOCS)) <= MOST_WORDS


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/([\w-]+\.md)\)", sections_of("README.md", "##")["Manual"])
    assert sorted(listed) == sorted(page.name for page in DOCS)


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []


def test_the_paths_that_pages_name_exist():
    path = r"`((?:levelgraph|grammar|generators|corpus|tests|benchmarks)/[a-z_/.-]*)`"
    named = {found for page in DOCS for found in re.findall(path, prose_of(page))}
    assert "grammar/mining/" in named
    assert [found for found in named if not (ROOT / found).exists()] == []


def test_the_pages_that_the_code_names_exist():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    named = {page for file in files for page in re.findall(r"docs/[\w-]+\.md", text_of(file))}
    assert "docs/play.md" in named
    assert [page for page in named if not (ROOT / page).exists()] == []


def test_the_api_page_lists_the_exports_and_no_more():
    listed = {
        package: sorted(re.findall(r"`(\w+)`", names))
        for package, names in sections_of("docs/python.md", "##").items()
    }
    assert listed.keys() >= set(PACKAGES)
    assert listed == {package: sorted(importlib.import_module(package).__all__) for package in listed}


def command_entries():
    """What the commands page says of each command."""
    entries = re.findall(r"^- \*\*([\w ]+)\*\*(.*(?:\n  .*)*)", text_of("docs/commands.md"), re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in entries}


def test_the_commands_page_lists_each_command():
    assert command_entries().keys() == COMMANDS.keys()


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_explains_each_option(run, name):
    options = [one for one in COMMANDS[name].params if isinstance(one, click.Option)]
    assert [one.opts for one in options if not (one.help or "").endswith(".")] == []
    printed = run(*name.split(), "--help").stdout
    assert COMMANDS[name].help
    assert [flag for one in options for flag in one.opts if flag not in printed] == []


def test_the_flags_that_pages_name_exist():
    options = [one for command in COMMANDS.values() for one in command.params]
    flags = {flag for one in options for flag in (*one.opts, *one.secondary_opts)}
    spans = [span for page in ("README.md", *DOCS) for span in re.findall(r"`([^`]+)`", prose_of(page))]
    starts = ("--", "levelgraph ", *(f"{name} " for name in COMMANDS))
    named = {flag for span in spans if span.startswith(starts) for flag in re.findall(r"--[a-z-]+", span)}
    assert "--game" in named
    assert named - flags <= {"--help", "--version"}


JSON_ARGUMENTS = {
    "check": "level.txt",
    "compare": "level.txt level.txt -o out --metrics size --plot size,density",
    "corpus fetch": "meadows",
    "corpus list": "",
    "demo": "level.txt -o out --seed 1",
    "dress": "grammar-of-places.json place.txt -o new.txt --seed 1",
    "elites": "level.txt -n 2 --iterations 1 --bins 2 -o out --seed 1",
    "experiment": "experiment.toml --minutes 0 -o out",
    "game init": "level.txt -o new.toml",
    "generate": "grammar-of-places.json --count 1 -o out --seed 1",
    "graph": "level.txt -o new.json",
    "induce": "level.txt -o new.json",
    "infill": "ngram.json level.txt --span 2:6 -o new.txt --seed 1",
    "link": "ngram.json level.txt level.txt -o new.txt --seed 1",
    "measure": "level.txt",
    "mine": "graph.json --instances",
    "ngram": "level.txt",
    "parse": "grammar-of-levels.json level.txt -o new.json",
    "remix": "grammar-of-places.json place.txt --count 1 -o out --seed 1",
    "rules": "grammar-of-levels.json",
    "train lstm": "level.txt --epochs 1 -o new.model",
    "train vae": "level.txt --epochs 1 -o new.model",
}
LEVELS = shlex.quote(str(ROOT / "corpus" / "levels"))
# These bring out the keys that only some levels have.
MORE_JSON_ARGUMENTS = {
    "check": [
        "place.txt --game game-of-places.toml",
        "no-start.txt --game game-of-places.toml",
        f"{LEVELS}/crypts/01-first-steps.txt",
    ],
    "graph": [
        "place.txt --game game-of-places.toml -o new.json",
        f"{LEVELS}/keep/keep.ldtk --game keep -o new.json",
    ],
    "rules": ["grammar-of-places.json"],
}


def keys_in(printed):
    entries = printed if isinstance(printed, list) else [printed]
    parts = ("substructures", "locations", "candidates", "nearest")
    return {key for entry in entries for key in entry}.union(
        *(keys_in(entry[part]) for entry in entries for part in parts if part in entry)
    )


def listed_keys(name):
    told = command_entries()[name]
    return set(re.findall(r"`(\w+)`", told)).union(*map(listed_keys, re.findall(r"\*\*([\w ]+)\*\*", told)))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_commands_page_lists_the_json_keys(run, tmp_path, monkeypatch, name):
    listed = listed_keys(name)
    assert bool(listed) == any("--json" in one.opts for one in COMMANDS[name].params)
    if not listed:
        return
    if name.startswith("train"):
        pytest.importorskip("torch")
    monkeypatch.chdir(shutil.copytree(FIXTURES, tmp_path / "here"))
    Path("no-start.txt").write_text(Path("place.txt").read_text().replace("S", "."))
    keys = set()
    for arguments in (JSON_ARGUMENTS[name], *MORE_JSON_ARGUMENTS.get(name, ())):
        keys |= keys_in(json.loads(run(*name.split(), *shlex.split(arguments), "--json").stdout))
    assert listed <= keys if "a key for each" in command_entries()[name] else listed == keys
