from fleet.choices import ReadingSource
from fleet.services.offsets import add_offset
from fleet.services.readings import record_reading
from tests.factories import SYSTEM, day
from tests.site.routes.table import FORM, PLANNERS, READERS, readable, routes


def furnish(world):
    sent = {"date": day("2024-03-01"), "hours": 2, "source": ReadingSource.FEED, "feed": "SECRET-TRACKER"}
    record_reading(SYSTEM, world.vehicle, **sent)
    world.offset = add_offset(SYSTEM, world.vehicle, feed=sent["feed"], meter="hours", since=sent["date"], offset=1)


ROUTES = [
    *routes(FORM, PLANNERS, "vehicle", "offset-add"),
    *routes(FORM, PLANNERS, "offset", "offset-correct offset-remove"),
    *readable("feed-offsets", "offset"),
    *routes("GET", READERS, "", "api:feed-offsets-suggested"),
    *routes("POST", PLANNERS, "", "api:feed-offsets-list"),
    *routes("PATCH DELETE", PLANNERS, "offset", "api:feed-offsets-detail"),
]
