"""The manual is short, its links lead somewhere, and its tables and paths are those of the code."""

import re
from pathlib import Path

import pytest

from explorer.starter.workbook.labels import SECTIONS
from tests.reference_tables import REFERENCE, UNWRITTEN, current

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "studies" / "README.md", *sorted(DOCS.rglob("*.md"))]
MOST_WORDS = 15_000


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """Each relative link, as its file and its anchor."""
    for target in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path if path else page).resolve(), anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_anchors_resolve(page):
    broken = [
        (file, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    listed = {file for file, _ in links(index)}
    assert [page for page in DOCS.rglob("*.md") if page != index and page.resolve() not in listed] == []


def test_every_source_file_named_exists():
    named = {name for page in PAGES for name in re.findall(r"`([\w/]+\.py)`", prose(page))}
    named |= set(re.findall(r"`([\w/]+/)`", prose(DOCS / "architecture.md")))
    roots = (ROOT, ROOT / "explorer", ROOT / "dashboards")
    assert named
    assert [name for name in sorted(named) if not any((root / name).exists() for root in roots)] == []


def test_the_architecture_names_every_folder():
    text = prose(DOCS / "architecture.md")
    packages = [*ROOT.glob("explorer/*/__init__.py"), *ROOT.glob("dashboards/*/__init__.py")]
    assert [file.parent.name for file in packages if f"| `{file.parent.name}/`" not in text] == []


def test_the_english_outside_the_reference_is_short():
    """Words as `wc -w` counts them, so tables' rules and commands count too."""
    pages = [page for page in PAGES if REFERENCE not in page.parents and not page.name.endswith(".ja.md")]
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in pages) < MOST_WORDS


@pytest.mark.parametrize("page", sorted(REFERENCE.glob("*.md")), ids=lambda page: page.name)
def test_the_generated_tables_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert text == current(text), "Run python -m tests.reference_tables"
    assert UNWRITTEN not in text


def test_a_table_follows_the_code_and_keeps_what_is_written():
    rows = "| `fitted` | 99 | Ours |\n| `gone` | Lost |\n"
    table = current(f"<!-- generated: keys study.settings.Performance -->\n{rows}<!-- end -->")
    assert re.search(r"^\| `fitted` .*\| 6 \|.* Ours \|$", table, re.MULTILINE)
    assert re.search(rf"^\| `max_acceleration_m_s2` .* {UNWRITTEN} \|$", table, re.MULTILINE)
    assert "gone" not in table


def test_the_study_format_names_every_section():
    text = prose(REFERENCE / "study-format.md")
    assert [name for name in SECTIONS if name and f"[{name.partition('.')[0]}]" not in text] == []


def test_every_page_that_the_code_names_exists():
    sources = [file for name in ("explorer", "dashboards", "tests") for file in (ROOT / name).rglob("*.py")]
    texts = (file.read_text(encoding="utf-8") for file in sources)
    named = {name for text in texts for name in re.findall(r"docs/[\w./-]+\.md", text)}
    assert named
    assert [name for name in sorted(named) if not (ROOT / name).exists()] == []
