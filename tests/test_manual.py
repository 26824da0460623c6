"""The manual's links lead somewhere, and the source files that it names exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("README*.md")), ROOT / "studies" / "README.md", *sorted(DOCS.rglob("*.md"))]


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
