"""Stored results go out of date when a rule changes, and only a new version makes an installation rebuild them.

results.txt says what the rules give today, not that they are right. The tests of each rule do that.
"""

import pytest

from maintenance.derive import VERSION
from tests.maintenance.derived.results import check, derived_results, record, recorded


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "results.txt"
    path.write_text("version 3\ndue in May\n")
    return path


def test_results_change_only_with_the_version(db, clock):
    check(VERSION, derived_results())


def test_other_results_ask_for_a_new_version_and_show_the_difference(file):
    with pytest.raises(AssertionError, match=r"(?s)raise VERSION.*-due in May\n\+due in June"):
        check(3, ["due in June"], file)


@pytest.mark.parametrize("version", [2, 3])
def test_recording_is_refused_unless_the_version_was_raised(file, version):
    with pytest.raises(AssertionError, match="First raise VERSION"):
        record(version, ["due in June"], file)
    assert recorded(file) == (3, ["due in May"])


def test_a_raised_version_must_be_recorded(file):
    with pytest.raises(AssertionError, match=r"record\.py"):
        check(4, ["due in May"], file)
    record(4, ["due in June"], file)
    assert recorded(file) == (4, ["due in June"])
