"""The README, CONTRIBUTING.md and docs/, held against each other and against the code."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
PAGES = [ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    found = re.findall(r'(?:\]\(|src=")([^)"\s]+)', re.sub(r"`[^`]*`", "", prose(page)))
    return [link for link in found if "://" not in link]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    assert [link for link in links(page) if not leads_somewhere(page, link)] == []


def test_the_readme_lists_every_page():
    assert {page.relative_to(ROOT).as_posix() for page in PAGES} - set(links(README)) == set()


def test_operations_lists_the_settings_that_are_read():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "shaftbook" / "settings").glob("*.py"))
    read = set(re.findall(r'"(SHAFTBOOK_\w+|DATABASE_URL|REDIS_URL)"', source)) | {"SHAFTBOOK_DATA_DIR"}
    assert set(re.findall(r"`(SHAFTBOOK_\w+|DATABASE_URL|REDIS_URL)`", prose(ROOT / "docs" / "operations.md"))) == read
