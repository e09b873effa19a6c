from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from shaftbook.demo import lifecycle
from shaftbook.management import base


class Command(base.Command):
    help = "Generate a fleet from a fixed seed, in an empty installation or in place of an earlier demo."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--vehicles", type=base.whole_number(1, 1_000_000), default=lifecycle.DEFAULT_SIZE, metavar="N"
        )

    def handle(self, *, vehicles: int, **given: Any) -> None:
        with base.progress_bar("Generating the demo fleet") as progress:
            lifecycle.generate(vehicles, progress)
        self.stdout.write(f"Generated {vehicles} vehicles in {settings.SHAFTBOOK_DATA_DIR}.")
        self.stdout.write("To see them: shaftbook serve --demo")
