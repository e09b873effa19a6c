import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError

from core.validation import messages_by_field
from shaftbook.management import base
from sizing.api.results import AdviceSerializer, VerificationSerializer
from sizing.conversion.suggestions import Advice, advise
from sizing.display.by_shaft import report
from sizing.display.terminal import as_text
from sizing.engine.results import Verdict
from sizing.files.text import decoded, parse
from sizing.pdf.reports import files_pdf
from sizing.verification.examining import examine
from sizing.verification.facts import VerificationFacts


class Command(base.Command):
    help = "Verify drivelines. Exit status: 0 if all pass or warn, 1 if one fails or is incomplete, 2 for bad input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a driveline, in JSON or TOML")
        parser.add_argument("--format", choices=("table", "json"), default="table")
        parser.add_argument("--suggest", action="store_true", help="search for the least change that passes")
        parser.add_argument("--pdf", type=base.new_file, metavar="FILE", help="write the report")

    def handle(self, *, files: list[Path], suggest: bool, pdf: Path | None, **given: Any) -> None:
        verified = [(found, advise(found) if suggest else None) for found in _verified(files)]
        if given["format"] == "json":
            self.stdout.write(json.dumps([_as_data(*each) for each in verified], indent=1))
        else:
            self.stdout.write("\n\n\n".join(as_text(report(found.result), advice) for found, advice in verified))
        if pdf:
            pdf.write_bytes(files_pdf(verified))
        if any(found.verdict in (Verdict.FAIL, Verdict.INCOMPLETE) for found, _advice in verified):
            self.stdout.flush()
            sys.exit(1)


def _as_data(found: VerificationFacts, advice: Advice | None) -> dict[str, Any]:
    return {**VerificationSerializer(found.result).data, **(AdviceSerializer(advice).data if advice else {})}


def _verified(files: list[Path]) -> list[VerificationFacts]:
    """Verify each file. If any is bad, there is no result, and the errors of all are reported."""
    results, errors = [], []
    for file in files:
        try:
            results.append(examine(parse(decoded(file.read_bytes())), file.stem))
        except ValidationError as error:
            for field, texts in messages_by_field(error).items():
                errors += [": ".join(filter(None, [str(file), field, text])) for text in texts]
    if errors:
        raise base.BadInputError("\n".join(errors))
    return results
