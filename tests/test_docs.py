import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest
import typer

from crackwake import case_schema
from crackwake.cli import app

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
EXAMPLES = {
    path.name: blocks
    for path, text in PAGES.items()
    if (blocks := re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
}


@pytest.mark.parametrize("page", EXAMPLES)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}  # shared, as by the cells of a notebook
    for block in EXAMPLES[page]:
        exec(compile(block, page, "exec"), names)
    assert capsys.readouterr().out


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", PAGES[path]):
        linked = (path.parent / target).resolve() if target else path
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", PAGES[linked], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles], anchor


def test_the_index_links_every_page():
    names = [path.relative_to(ROOT / "docs").as_posix() for path in PAGES if path.parent.parent == ROOT / "docs"]
    assert [name for name in names if f"]({name})" not in PAGES[ROOT / "docs/index.md"]] == []


def test_every_picture_is_shown():
    text = "".join(PAGES.values())
    assert [path.name for path in (ROOT / "docs/images").iterdir() if f"images/{path.name})" not in text] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_files_that_a_page_cites_exist(path):
    """A path starts at the top of the repository, or within the package."""
    package = ROOT / "src/crackwake"
    tops = "|".join(
        ["tests", "benchmarks", "scripts", "docs", "src/crackwake", *(item.name for item in package.glob("*/"))]
    )
    cited = re.findall(rf"(?<![\w/.$-])((?:{tops})/[\w/.-]*(?:\.[a-z]+|/))(?![\w/])", PAGES[path])
    missing = [name for name in cited if not ((ROOT / name).exists() or (package / name).exists())]
    # A batch's results have a folder of this name too.
    assert [name for name in missing if not name.startswith("cases/VALUES")] == []


def test_every_import_that_a_page_teaches_is_public():
    """A row of the API page names both the module and the name."""
    rows = PAGES[ROOT / "docs/reference/api.md"].splitlines()
    taught = re.findall(r"^from (crackwake\S+) import (.*)", "".join(PAGES.values()), re.MULTILINE)
    pairs = [(module, name) for module, names in taught for name in names.split(", ")]
    assert pairs
    assert [pair for pair in pairs if not any(all(f"`{word}`" in row for word in pair) for row in rows)] == []


@pytest.mark.filterwarnings("error::FutureWarning")
def test_the_names_for_extending_import_from_their_present_paths():
    groups = re.findall(r"([^|;]+) from `(crackwake[\w.]+)`", PAGES[ROOT / "docs/reference/api.md"])
    assert groups
    for names, module in groups:
        assert [name for name in re.findall(r"`(\w+)`", names) if not hasattr(import_module(module), name)] == []


def test_every_command_is_listed():
    listed = PAGES[ROOT / "docs/reference/results.md"]
    assert [name for name in typer.main.get_command(app).commands if f"`crackwake {name}" not in listed] == []


def test_every_key_of_a_case_is_in_the_reference():
    """The reference is its own page and those to which it hands tables over."""
    reference = PAGES[ROOT / "docs/reference/case-reference.md"]
    linked = re.findall(r"\]\(([\w./-]+\.md)", reference)
    pages = [reference, *(PAGES[(ROOT / "docs/reference" / name).resolve()] for name in linked)]
    code = " ".join(
        re.findall(r"```.*?```|`[^`]+`|^(?:#+ \[| {4})[^\n]*", "\n".join(pages), re.DOTALL | re.MULTILINE)
    )
    schema = case_schema()
    keys = {key for table in [schema, *schema["$defs"].values()] for key in table.get("properties", ())}
    assert keys - set(re.findall(r"\w+", code)) == set()


def test_the_tables_of_notes_and_methods_are_those_of_the_source():
    """Run scripts/manual_tables.py to write them again."""
    script = runpy.run_path(str(ROOT / "scripts/manual_tables.py"))
    assert [path.name for path, text in script["pages"]().items() if text != PAGES[path]] == []
    codes = [code for _, code, _ in script["notes"]()]
    assert sorted(code for code in set(codes) if codes.count(code) > 1) == []
