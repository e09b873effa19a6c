import pytest

from tests.factories import fit, make_shaft
from tests.replay import replayed


@pytest.fixture
@replayed
def shaft(truck):
    """A Spicer sliding shaft on XS 180, whose regrease and minor inspection are overdue."""
    return fit(truck, "2024-10-01", 0, shaft=make_shaft("S1", flange="xs-180"))


@pytest.fixture
def spare(north):
    return make_shaft("SPARE", depot=north)
