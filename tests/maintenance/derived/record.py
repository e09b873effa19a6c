"""Records the fixed fleet's results anew, once VERSION in maintenance/derive.py has been raised.

./run test -n0 tests/maintenance/derived/record.py
"""

from maintenance.derive import VERSION
from tests.maintenance.derived.results import derived_results, record


def test_record(db, clock):
    record(VERSION, derived_results())
