from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import connection

from shaftbook.backup.making import back_up
from shaftbook.management import base


class Command(base.Command):
    help = "Write the database, photos and documents to one file. The server may keep running."
    prepares_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=base.new_file, metavar="FILE", help="an earlier backup there is replaced")

    def handle(self, *, file: Path, **given: Any) -> None:
        with base.progress_bar("Backing up") as progress:
            manifest = back_up(file, progress, needs_files=True)
        source = f"the {connection.display_name} database {connection.settings_dict['NAME']}"
        self.stdout.write(f"Backed up {manifest.summary} from {source} to {file}.")
        for name in manifest.missing_files:
            self.stderr.write(f"A record names the file {name}, which is not in the data folder.")
