"""What every chapter must be like, checked without running them."""

import ast
import re

import nbformat
import pytest

from rkw.bundle import ROOT

CHAPTERS = {path.stem: nbformat.read(path, 4) for path in sorted(ROOT.glob("book/*.ipynb"))}
TEXT = {name: "\n".join(cell.source for cell in book.cells) for name, book in CHAPTERS.items()}


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_is_listed_takes_the_parameters_and_holds_no_output(name):
    cells = CHAPTERS[name].cells
    assert f"book/{name}\n" in (ROOT / "_toc.yml").read_text()
    assert cells[1].source == CHAPTERS["index"].cells[1].source
    assert "parameters" in cells[1].metadata.tags
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.parametrize("name", sorted(CHAPTERS.keys() - {"index", "ledger"}))
def test_a_chapter_has_goals_solved_exercises_and_ends_with_its_limits(name):
    assert ":class: goals" in TEXT[name]
    assert ":class: findings" in TEXT[name] or name == "first_lesson"
    assert re.findall(r"(?m)^## .*", TEXT[name])[-1] == "## Limits"
    exercises = re.findall(r"\{exercise\}.*\n:label: (\S+)", TEXT[name])
    assert exercises
    assert exercises == re.findall(r"\{solution-start\} (\S+)\n:class: dropdown", TEXT[name])


def is_folded(cell):
    return any(tag.startswith(("hide-", "remove-")) for tag in cell.metadata.get("tags", []))


def code_cells(templates, books=None):
    books = books or CHAPTERS.values()
    cells = (cell for book in books for cell in book.cells if cell.cell_type == "code")
    return [cell for cell in cells if cell.source.startswith("%%say") == templates]


def test_a_third_of_the_code_is_visible():
    lines = {True: 0, False: 0}
    for cell in code_cells(templates=False):
        lines[not is_folded(cell)] += sum(bool(line.strip()) for line in cell.source.splitlines())
    assert lines[True] >= sum(lines.values()) / 3


@pytest.mark.parametrize("name", CHAPTERS)
def test_visible_code_uses_only_public_names(name):
    """`page` and `style` may show too: they end a chapter early, and word a heading."""
    public = re.findall(r"automodule:: (\S+)", (ROOT / "book/manual/api.md").read_text("utf-8"))
    private, used = set(), set()
    for cell in code_cells(templates=False, books=[CHAPTERS[name]]):
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("rkw"):
                own = (x for x in node.names if f"{node.module}.{x.name}" not in public)
                private |= {x.asname or x.name for x in own if node.module not in public}
            elif isinstance(node, ast.Name) and not is_folded(cell):
                used.add(node.id)
    assert used & private - {"page", "style"} == set()


def test_templates_are_short_lines_with_few_branches():
    templates = "\n".join(cell.source for cell in code_cells(templates=True))
    assert [line for line in templates.splitlines() if len(line) > 100] == []
    logic = " ".join(re.findall(r"(?s)\{[{%].*?[}%]\}", templates))
    assert len(re.findall(r"\b(?:el)?if\b", logic)) < 25
