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
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAG = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")
# These install the project or run this suite. .ci/wheel tries the installing.
SET_UP = ("make demo", "make test", "python3 -m venv .venv", ". .venv/bin/activate", "pip install .")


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
    if "-o" in words:
        assert Path(words[words.index("-o") + 1]).exists(), f"{line}\n{result.output}"
    return result


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/places.md"])
def test_the_examples_run(run, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    blocks = FENCED.findall(text_of(page))
    assert blocks
    for language, code in blocks:
        if language == "python":
            exec(compile(code, page, "exec"), {})
        elif language == "console":
            for example in re.split(r"^\$ ", code, flags=re.MULTILINE)[1:]:
                line, _, printed = example.partition("\n")
                assert run_line(run, line).output == printed
        else:
            for line in code.splitlines():
                if line.partition("#")[0].strip() not in SET_UP:
                    assert run_line(run, line).exit_code == 0, line


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[[^]]+\]\(docs/([\w.-]+)\)", text_of("README.md"), re.MULTILINE)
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


def test_the_api_page_lists_the_exports_and_no_more():
    listed = {
        package: sorted(re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE))
        for package, table in sections_of("docs/python.md", "##").items()
    }
    assert listed.keys() >= {"levelgraph", "grammar", "generators"}
    assert listed == {package: sorted(importlib.import_module(package).__all__) for package in listed}


def test_the_commands_page_lists_each_command_with_its_flags():
    listed = {
        name: set(FLAG.findall(section.strip().partition("\n\n")[0]))
        for name, section in sections_of("docs/commands.md", "###").items()
    }
    flags = {
        name: {flag for one in command.params if isinstance(one, click.Option) for flag in one.opts}
        for name, command in COMMANDS.items()
    }
    shared = {"--output", "--encoding", "--fit-rows"}
    assert listed == {name: own - shared for name, own in flags.items()}
    assert shared <= set(FLAG.findall(text_of("docs/commands.md").partition("###")[0]))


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
    "generate": "ngram.json --count 1 -o out --seed 1",
    "graph": "level.txt -o new.json",
    "induce": "level.txt -o new.json",
    "infill": "ngram.json level.txt --span 2:6 -o new.txt --seed 1",
    "link": "ngram.json level.txt level.txt -o new.txt --seed 1",
    "measure": "level.txt",
    "mine": "graph.json",
    "ngram": "level.txt",
    "parse": "grammar-of-levels.json level.txt -o new.json",
    "remix": "grammar-of-places.json place.txt --count 1 -o out --seed 1",
    "rules": "grammar-of-levels.json",
    "train lstm": "level.txt --epochs 1 -o new.model",
    "train vae": "level.txt --epochs 1 -o new.model",
}


@pytest.mark.parametrize(
    "name",
    [name for name, command in COMMANDS.items() if any("--json" in one.opts for one in command.params)],
)
def test_the_commands_page_lists_the_json_keys(run, tmp_path, monkeypatch, name):
    if name.startswith("train"):
        pytest.importorskip("torch")
    monkeypatch.chdir(shutil.copytree(FIXTURES, tmp_path / "here"))
    printed = json.loads(run(*name.split(), *JSON_ARGUMENTS[name].split(), "--json").stdout)
    entry = printed[0] if isinstance(printed, list) else printed
    keys = {*entry, *(key for part in ("substructures", "candidates") for key in entry.get(part, [{}])[0])}
    told = sections_of("docs/commands.md", "###")[name].partition("\nJSON: ")[2]
    listed = set(re.findall(r"`(\w+)`", told.partition("in a dungeon")[0]))
    assert listed
    assert listed <= keys if "a key for each metric" in told else listed == keys
