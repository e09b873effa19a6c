"""How well the forecast tells, at each past reading, when a vehicle will have run a distance.

Run it with: ./run tool python benchmarks/forecast.py READINGS.csv
"""

from collections.abc import Iterator
from datetime import date
from statistics import mean, median
from typing import NamedTuple

from odometers import parser, read_logs

from fleet.rules.consistency import Point
from fleet.rules.forecast import daily_rate, day_reaching

DISTANCES_KM = (12_500, 25_000)
FEWEST_READINGS = 7
MOST_DAYS = 730
LATE_DAYS = 14


class Trial(NamedTuple):
    vehicle: int
    day: date
    error: float
    """In days; above zero is late."""
    error_of_average: float


def trials(logs: list[list[Point]], distance: float) -> Iterator[Trial]:
    for vehicle, log in enumerate(logs):
        for count in range(FEWEST_READINGS, len(log)):
            known, first, now = log[:count], log[0], log[count - 1]
            target = now.value + distance
            past = next((index for index in range(count, len(log)) if log[index].value >= target), None)
            if past is None:
                break
            before, after = log[past - 1], log[past]
            share = (target - before.value) / (after.value - before.value)
            real = min((before.day - now.day).days + share * (after.day - before.day).days, MOST_DAYS)
            forecast = day_reaching(known, daily_rate(known), target, not_before=now.day) or date.max
            average = distance * (now.day - first.day).days / max(now.value - first.value, 1)
            errors = (min(days, MOST_DAYS) - real for days in ((forecast - now.day).days, average))
            yield Trial(vehicle, now.day, *errors)


def row(label: str, chosen: list[Trial]) -> str:
    ours, plain = [abs(each.error) for each in chosen], [abs(each.error_of_average) for each in chosen]
    ratios = f"{median(ours) / median(plain):.2f} | {mean(ours) / mean(plain):.2f}"
    late = mean(each.error > LATE_DAYS for each in chosen)
    return f"| {label} | {len(chosen):,} | {median(ours):.1f} days | {ratios} | {late:.0%} |"


def main() -> None:
    logs = read_logs(parser(__doc__).parse_args().file)
    print(f"| Trials | Count | Median error | Median ratio | Mean ratio | Over {LATE_DAYS} days late |")
    for distance in DISTANCES_KM:
        every = list(trials(logs, distance))
        middle = sorted(each.day for each in every)[len(every) // 2]
        parts = {
            f"{distance:,} km, all": every,
            "every second vehicle": [each for each in every if each.vehicle % 2],
            "the other vehicles": [each for each in every if not each.vehicle % 2],
            f"before {middle}": [each for each in every if each.day < middle],
            "from then on": [each for each in every if each.day >= middle],
        }
        print(*(row(label, chosen) for label, chosen in parts.items() if chosen), sep="\n")


if __name__ == "__main__":
    main()
