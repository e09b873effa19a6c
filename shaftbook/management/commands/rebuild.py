from typing import Any

from maintenance.derive import rebuild
from shaftbook.management import base


class Command(base.Command):
    help = "Work out meters and due dates again from history. Every change does this for its own vehicles."

    def handle(self, **given: Any) -> None:
        with base.progress_bar("Rebuilding") as progress:
            rebuild(progress)
        self.stdout.write("Meters and due dates are rebuilt.")
