"""Which tests run, and in which order."""

from collections import Counter

import pytest

_SLOW_FIXTURES = {"world", "shared", "site"}
_SLOW_FOLDERS = ("tests/browser/", "tests/deployment/", "tests/promises/")
_QUICK_PER_FILE = 2


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help=f"all tests that need no database and the first {_QUICK_PER_FILE} of each file that do, but no slow one",
    )


def pytest_itemcollected(item):
    fixtures, in_slow_folder = set(item.fixturenames), item.nodeid.startswith(_SLOW_FOLDERS)
    if "db" in fixtures or item.get_closest_marker("django_db") or _commits(item) or in_slow_folder:
        item.add_marker("database")
    if _commits(item) or fixtures & _SLOW_FIXTURES or in_slow_folder:
        item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    yield
    if config.getoption("quick"):
        kept = _quick(items)
        config.hook.pytest_deselected(items=list(set(items) - set(kept)))
        items[:] = kept
    # The longest start first, or one worker would end up alone with them. Those that commit stay behind the others.
    items.sort(key=lambda item: not (item.get_closest_marker("slow") and not _commits(item)))


def _commits(item):
    access = item.get_closest_marker("django_db")
    return (access and access.kwargs.get("transaction")) or {"transactional_db", "live_server"} & set(item.fixturenames)


def _quick(items):
    kept, taken, seen = [], Counter(), set()
    for item in (item for item in items if not item.get_closest_marker("slow")):
        if not item.get_closest_marker("database"):
            kept.append(item)
        elif taken[item.path] < _QUICK_PER_FILE and item.function not in seen:
            kept.append(item)
            taken[item.path] += 1
            seen.add(item.function)
    return kept
