from fleet.choices import ReadingSource
from fleet.services.offsets import add_offset
from fleet.services.readings import record_reading
from tests.factories import SYSTEM, day
from tests.site.routes.table import FORM, PLANNERS, READERS, readable, routes


def furnish(world):
    since = day("2024-03-01")
    record_reading(SYSTEM, world.vehicle, date=since, hours=2, source=ReadingSource.FEED)
    world.offset = add_offset(SYSTEM, world.vehicle, feed="feed", meter="hours", since=since, offset=1)


ROUTES = [
    *routes(FORM, PLANNERS, "vehicle", "offset-add"),
    *routes(FORM, PLANNERS, "offset", "offset-correct offset-remove"),
    *readable("feed-offsets", "offset"),
    *routes("GET", READERS, "", "api:feed-offsets-suggested"),
    *routes("POST", PLANNERS, "", "api:feed-offsets-list"),
    *routes("PATCH DELETE", PLANNERS, "offset", "api:feed-offsets-detail"),
]
