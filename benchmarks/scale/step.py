"""One step of the benchmark, in a process of its own so that its peak memory is its own. Prints a timing a line.

SHAFTBOOK_DATA_DIR=FOLDER ./run tool python -m benchmarks.scale.step rebuilding
"""

import json
import os
import sys
from dataclasses import asdict, replace
from importlib import import_module

import django

from benchmarks.scale.timings import peak_megabytes


def main(name: str, *arguments: str) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "shaftbook.settings"
    django.setup()
    for timing in import_module(f"benchmarks.scale.{name}").measure(*map(int, arguments)):
        print(json.dumps(asdict(replace(timing, megabytes=timing.megabytes or peak_megabytes()))), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
