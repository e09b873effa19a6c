"""A file of odometer readings, as the benchmarks of the forecast and the planner read it."""

import csv
import os
import tempfile
from argparse import ArgumentParser
from bisect import bisect_left
from collections import defaultdict
from datetime import date
from operator import attrgetter
from pathlib import Path

import django

from fleet.rules.consistency import Point, interpolate, largest_consistent

KM_PER_MILE = 1.609344
_MOST_KM_PER_DAY = 2500


def set_up_django() -> None:
    """The rules need no database, but their labels need Django's settings."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ |= {"SHAFTBOOK_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "shaftbook.settings"}
        django.setup()


def parser(description: str | None) -> ArgumentParser:
    arguments = ArgumentParser(description=description)
    columns = "CSV of vehicle, ISO date and odometer; in miles if the third heading says so, else in km"
    arguments.add_argument("file", type=Path, help=columns)
    return arguments


def read_logs(path: Path) -> list[list[Point]]:
    """The believed readings of each vehicle that has several, in km."""
    headings, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    factor = KM_PER_MILE if "mile" in headings[2].lower() else 1
    points = defaultdict(set)
    for vehicle, day, odometer, *_rest in rows:
        points[vehicle].add(Point(date.fromisoformat(day), factor * float(odometer)))
    logs = (list(largest_consistent(sorted(points[each]), _MOST_KM_PER_DAY, set())) for each in sorted(points))
    return [log for log in logs if len(log) > 1]


def odometer_on(log: list[Point], day: date) -> float:
    """The true odometer on a day, which is taken to lie on a straight line between readings."""
    index = max(bisect_left(log, day, key=attrgetter("day")), 1)
    return interpolate(log[index - 1], log[index], day)
