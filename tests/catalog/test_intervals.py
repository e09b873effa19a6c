import pytest

from catalog.queries import IntervalTable, product_by_code

pytestmark = pytest.mark.django_db

# km, months and hours for regreasing, the minor and the major inspection.
PUBLISHED = {
    "long-distance": [(50_000, 12, None), (100_000, 12, None), (500_000, 60, None)],
    "mixed": [(25_000, 6, None), (50_000, 12, None), (300_000, 60, None)],
    "coach": [(50_000, 6, None), (100_000, 12, None), (300_000, 36, None)],
    "city-bus": [(25_000, 3, None), (50_000, 6, None), (200_000, 24, None)],
    "site": [(12_500, 3, 250), (25_000, 6, None), (100_000, 24, None)],
    "industrial": [(None, 1, 500), (None, 6, None), (None, 24, None)],
}


def limits(duty_class, kind, code=None):
    interval = IntervalTable().interval(duty_class, kind, code and product_by_code(code))
    assert interval.source
    return interval.km, interval.months, interval.hours


@pytest.mark.parametrize("duty_class", PUBLISHED)
def test_the_table_is_the_default_for_an_unknown_product(duty_class):
    assert [limits(duty_class, kind) for kind in ("regrease", "minor", "major")] == PUBLISHED[duty_class]


@pytest.mark.parametrize(
    ("code", "duty_class", "expected"),
    [
        ("klein-052-620", "site", (12_500, 3, None)),
        ("klein-052-620", "industrial", (None, 1, 500)),
        ("kempf-060", "industrial", (None, 12, None)),
        ("kempf-098", "industrial", (None, 12, None)),
        ("kempf-100", "industrial", (None, 6, None)),
        ("kempf-098", "site", (12_500, 3, 250)),
        ("kempf-098", "city-bus", (25_000, 3, None)),
    ],
)
def test_a_makers_own_rule_replaces_the_whole_cell(code, duty_class, expected):
    assert limits(duty_class, "regrease", code) == expected


def test_an_interval_that_no_catalogue_gives_says_so():
    assert "Shaftbook's own" in IntervalTable().interval("industrial", "major", None).source
