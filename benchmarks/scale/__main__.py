"""Generates fleets of some sizes, measures each piece of work beside its floor, and prints a table for each fleet.

./run tool python -m benchmarks.scale [--vehicles 1000 10000] [--postgres URL [--redis URL]]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import urlsplit
from uuid import uuid4

from benchmarks.scale.timings import Timing

STEPS = ("importing", "furnishing", "rebuilding", "planning", "pages", "changes", "printing", "verifying", "reporting")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicles", type=int, nargs="+", default=[1000, 10_000], help="each ten times the last")
    parser.add_argument("--postgres", metavar="URL", help="a server on which to make a scratch database; else SQLite")
    parser.add_argument("--redis", metavar="URL", help="an empty Redis database, to measure with two workers as well")
    given = parser.parse_args()
    smaller: dict[str, Timing] = {}
    for size in given.vehicles:
        print(f"\n{size:,} vehicles on {'PostgreSQL' if given.postgres else 'SQLite'}\n")
        print(
            "| Work | Time | Floor | Times the floor | Times the smaller fleet | Peak MB | Note |\n" + "|---" * 7 + "|"
        )
        with _installation(given.postgres) as env:
            for timing in _timings(size, env, given.redis):
                print(_line(timing, smaller.get(timing.work)), flush=True)
                smaller[timing.work] = timing


@contextmanager
def _installation(postgres: str | None) -> Iterator[dict[str, str]]:
    """The environment of an empty one, whatever installation the caller's names."""
    theirs = ("SHAFTBOOK_", "DATABASE_URL", "REDIS_URL")
    env = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
    with tempfile.TemporaryDirectory() as folder:
        env |= {"SHAFTBOOK_DATA_DIR": folder, "SHAFTBOOK_LOG_LEVEL": "WARNING"}
        if not postgres:
            yield env
            return
        import psycopg

        name = f"shaftbook_benchmark_{uuid4().hex}"
        with psycopg.connect(postgres, autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name}")
            try:
                yield env | {"DATABASE_URL": urlsplit(postgres)._replace(path=f"/{name}").geturl()}
            finally:
                server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _timings(size: int, env: dict[str, str], redis: str | None) -> Iterator[Timing]:
    yield from _step(env, "generating", str(size))
    rebuild = None
    for name in STEPS:
        for timing in _step(env, name):
            rebuild = timing.seconds if name == "rebuilding" else rebuild
            yield replace(timing, floor=rebuild) if name == "planning" else timing
    if redis:
        yield from _step(env | {"REDIS_URL": redis}, "working")


def _step(env: dict[str, str], *arguments: str) -> list[Timing]:
    command = [sys.executable, "-m", "benchmarks.scale.step", *arguments]
    done = subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True)
    return [Timing(**json.loads(line)) for line in done.stdout.splitlines()]


def _line(timing: Timing, smaller: Timing | None) -> str:
    cells = [
        timing.work,
        _time(timing.seconds),
        _time(timing.floor),
        _ratio(timing.seconds, timing.floor, timing.most),
        _ratio(timing.seconds, smaller.seconds if smaller else None, timing.most_growth),
        f"{timing.megabytes:.0f}",
        timing.note,
    ]
    return f"| {' | '.join(cells)} |"


def _time(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def _ratio(seconds: float, base: float | None, most: float | None) -> str:
    if not base:
        return ""
    return f"{seconds / base:.1f}" + (f", **missed** ({most:g})" if most and seconds > most * base else "")


if __name__ == "__main__":
    main()
