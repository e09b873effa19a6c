from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any

from django.utils import timezone

from core import audit
from core.accounts.permissions import COMMAND_LINE
from core.models import Checkpoint
from shaftbook import installation
from shaftbook.backup import restoring
from shaftbook.backup.archive import Manifest
from shaftbook.management import base


class Command(base.Command):
    help = "Check a backup and restore it, on SQLite or PostgreSQL. Stop the server and the workers first."
    prepares_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        how = parser.add_mutually_exclusive_group()
        how.add_argument("--force", action="store_true", help="replace the data that is here, after backing it up")
        how.add_argument("--check", action="store_true", help="only check the file")

    def handle(self, *, file: Path, force: bool, check: bool, **given: Any) -> None:
        if check:
            with base.progress_bar("Checking") as progress:
                manifest = restoring.check(file, progress)
            self.stdout.write(f"{file} is whole. It holds {_contents(manifest)}.")
            self._tell_of_missing_files(manifest)
            return
        with installation.preparation_lock(), base.progress_bar("Restoring") as progress:
            restored = restoring.restore(file, force=force, progress=progress)
        self.stdout.write(f"Restored {_contents(restored.manifest)}.")
        if restored.former_data:
            self.stdout.write(f"What was here before is kept in {restored.former_data}")
        self._tell_of_missing_files(restored.manifest)
        base.prepare_installation()
        audit.record(
            COMMAND_LINE, "restored", Checkpoint(name="backup"), file=file.name, made_at=restored.manifest.made_at
        )

    def _tell_of_missing_files(self, manifest: Manifest) -> None:
        for name in manifest.missing_files:
            self.stderr.write(f"The file {name} was missing already when the backup was made.")


def _contents(manifest: Manifest) -> str:
    made_at = timezone.localtime(datetime.fromisoformat(manifest.made_at))
    return f"{manifest.summary}, as of {made_at:%Y-%m-%d %H:%M %Z}"
