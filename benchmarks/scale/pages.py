"""The pages that people open all day and their API routes, beside a signed-in page with nothing on it.

That floor is the search page before anything is typed: all middleware, the session, the menu, and one sentence.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from random import Random
from statistics import quantiles

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.scale.timings import Timing, timed
from core.accounts.permissions import COMMAND_LINE
from core.accounts.services.tokens import issue_token
from core.models import Role, User
from fleet.models import Depot, Shaft, Vehicle
from maintenance.models import WorkOrder

_ROUNDS = 60
_HOST = {"host": "localhost"}


@dataclass(frozen=True)
class Route:
    work: str
    client: Client
    url: Callable[[], str]
    """A different one each time, where a user would ask for different things."""

    def open(self, url: str) -> None:
        response = self.client.get(url)
        assert response.status_code in (200, 302), (url, response.status_code)  # One match is a redirect.

    def time(self) -> float:
        return timed(partial(self.open, self.url()))

    def count_queries(self) -> int:
        url = self.url()
        with CaptureQueriesContext(connection) as queries:
            self.open(url)
        return len(queries)


def measure(rounds: int = _ROUNDS) -> Iterator[Timing]:
    floor, *routes = all_routes()
    counts = [max(route.count_queries() for _try in range(5)) for route in routes]  # Loads the templates, too.
    floor.time()
    times = [[(floor.time(), route.time()) for route in routes] for _round in range(rounds)]
    least = _95th_percentile([empty for pairs in times for empty, _own in pairs])
    for route, count, pairs in zip(routes, counts, zip(*times, strict=True), strict=True):
        seconds = _95th_percentile([own for _empty, own in pairs])
        yield Timing(route.work, seconds, least, most=8, most_growth=2, note=f"{count} queries")


def all_routes() -> list[Route]:
    """The floor comes first. The user is a manager who sees every depot."""
    manager, asked = User.objects.get(role=Role.MANAGER), _RandomRequests()
    browser = Client(headers=_HOST)
    browser.force_login(manager)
    _token, secret = issue_token(COMMAND_LINE, manager, "Benchmark")
    program = Client(headers=_HOST | {"authorization": f"Bearer {secret}"})
    return [
        Route("Empty page", browser, lambda: reverse("search")),
        Route("Overview", browser, lambda: reverse("overview", query=asked.selection())),
        Route("Due list", browser, lambda: reverse("due", query=asked.tasks())),
        Route("Search", browser, lambda: reverse("search", query=asked.term())),
        Route("Vehicle page", browser, lambda: reverse("vehicle", args=[asked.vehicle().pk])),
        Route("Planning board", browser, lambda: reverse("board", query={"depot": asked.depot().pk})),
        Route("API: overview", program, lambda: reverse("api:due-overview", query=asked.selection())),
        Route("API: due list", program, lambda: reverse("api:due-list", query=asked.tasks())),
        Route("API: search", program, lambda: reverse("api:search", query=asked.term())),
        Route("API: vehicle", program, lambda: reverse("api:vehicles-detail", args=[asked.vehicle().pk])),
        Route("API: planning board", program, lambda: reverse("api:board", query={"depot": asked.depot().name})),
    ]


class _RandomRequests:
    def __init__(self) -> None:
        self._random = Random(1)
        self._depots = list(Depot.objects.all())
        self._vehicles = list(Vehicle.objects.filter(pk__in=self._some_ids(Vehicle)))
        self._shafts = list(Shaft.objects.filter(pk__in=self._some_ids(Shaft)))
        self._orders = self._some_ids(WorkOrder)

    def depot(self) -> Depot:
        return self._random.choice(self._depots)

    def vehicle(self) -> Vehicle:
        return self._random.choice(self._vehicles)

    def selection(self) -> dict[str, str]:
        """Mostly the whole fleet."""
        return self._random.choice([{}, {}, {}, {"depot": self.depot().name}])

    def tasks(self) -> dict[str, str]:
        """All of them, or those that a planner lands on."""
        return self.selection() | self._random.choice([{}, {"status": "attention"}])

    def term(self) -> dict[str, str]:
        """Whole names, and parts that have many matches."""
        vehicle, serial = self.vehicle(), str(self._random.choice(self._shafts))
        whole = [vehicle.fleet_number, vehicle.registration, vehicle.vin, serial]
        order = WorkOrder(pk=self._random.choice(self._orders)).number
        return {"q": self._random.choice([*whole, order, vehicle.fleet_number[:-2], vehicle.vin[-3:], serial[:-2]])}

    def _some_ids(self, model: type[Vehicle | Shaft | WorkOrder]) -> list[int]:
        last = model.objects.latest("pk").pk
        return [self._random.randint(1, last) for _each in range(200)]


def _95th_percentile(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]
