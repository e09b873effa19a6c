"""Scripts and styles work in Safari 15.0. No such browser runs here, so this looks for what it is known to lack."""

import re

import pytest
from django.conf import settings

STATIC = settings.STATICFILES_DIRS[0] / "shaftbook"
LATER_SCRIPT = re.compile(
    r"AbortSignal\.(timeout|any)|\.(requestSubmit|showPicker|showModal|showPopover|checkVisibility|throwIfAborted)\("
    r"|\.(at|findLast|findLastIndex|toSorted|toReversed|toSpliced|hasOwn|groupBy|withResolvers|canParse|fromAsync)\("
    r"|structuredClone|randomUUID\(|BroadcastChannel|OffscreenCanvas|navigator\.locks|\(\?<[=!]"
)
LATER_STYLE = re.compile(r"@layer|@container|color-mix\(|light-dark\(|oklch\(|&[ .:>]|\((width|height) *[<>]")


def lines_of(pattern):
    return [line for path in STATIC.glob(pattern) for line in path.read_text(encoding="utf-8").splitlines()]


@pytest.mark.parametrize(("files", "later"), [("*.js", LATER_SCRIPT), ("*.css", LATER_STYLE)])
def test_nothing_needs_a_later_browser(files, later):
    assert lines_of(files)
    assert [line for line in lines_of(files) if later.search(line)] == []


def test_the_checklist_shows_its_answers_without_has():
    """Elsewhere :has() only tidies the layout."""
    assert [line for line in lines_of("checklist.css") if ":has(" in line] == []
