import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError

from core.validation import messages_by_field
from shaftbook.management import base
from sizing.api.results import VerificationSerializer
from sizing.engine.results import Result, Verdict
from sizing.files.parsing import decoded, parse
from sizing.files.reading import verify_data
from sizing.presentation import report
from sizing.terminal import as_text


class Command(base.Command):
    help = "Verify drivelines. Exit status: 0 if all pass or warn, 1 if one fails or is incomplete, 2 for bad input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a driveline, in JSON or TOML")
        parser.add_argument("--format", choices=("table", "json"), default="table")

    def handle(self, *, files: list[Path], **given: Any) -> None:
        results = _verified(files)
        if given["format"] == "json":
            self.stdout.write(json.dumps(VerificationSerializer(results, many=True).data, indent=1))
        else:
            self.stdout.write("\n\n\n".join(as_text(report(result)) for result in results))
        if any(result.verdict in (Verdict.FAIL, Verdict.INCOMPLETE) for result in results):
            self.stdout.flush()
            sys.exit(1)


def _verified(files: list[Path]) -> list[Result]:
    """If any file is bad, there is no result, and the faults of all are told."""
    results, faults = [], []
    for file in files:
        try:
            results.append(verify_data(parse(decoded(file.read_bytes())), file.stem))
        except ValidationError as error:
            for field, texts in messages_by_field(error).items():
                faults += [": ".join(filter(None, [str(file), field, text])) for text in texts]
    if faults:
        raise base.BadInputError("\n".join(faults))
    return results
