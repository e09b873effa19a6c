"""The script that reads typed numbers passes the table that Python passes."""

import pytest
from django.conf import settings

from tests.core.units.test_figures import TABLE

pytestmark = pytest.mark.browser

READ_ALL = """async ({ source, ranges, cases }) => {
    const { read } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    return cases.map(([quantity, typed]) => {
        const { value, problem, larger, smaller } = read(typed, ranges[quantity]);
        return [quantity, typed, problem === "ambiguous" ? [larger, smaller] : (problem ?? value)];
    });
}"""


def test_the_script_follows_the_table(page):
    source = (settings.STATICFILES_DIRS[0] / "shaftbook/figures.js").read_text(encoding="utf-8")
    assert page.evaluate(READ_ALL, TABLE | {"source": source}) == TABLE["cases"]
