"""What all of Shaftbook's commands share."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError, OperationalError
from rich.console import Console
from rich.progress import Progress as ProgressBar

from core.jobs.progress import Progress
from core.tables.errors import TableError
from core.validation import messages_by_field
from shaftbook import installation
from shaftbook.backup.archive import BackupError


class BadInputError(CommandError):
    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=2)


class Command(BaseCommand):
    """Runs on a prepared installation, and turns a refusal into a message and exit status 2."""

    prepares_installation = True
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def run_from_argv(self, argv: list[str]) -> None:
        # With --traceback Django leaves the error to us, instead of printing it behind its class name.
        try:
            super().run_from_argv([*argv[:2], "--traceback", *argv[2:]])
        except CommandError as error:
            self.stderr.write(str(error))
            sys.exit(error.returncode)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.prepares_installation:
                prepare_installation()
            return super().execute(*args, **options)
        except ValidationError as error:
            by_field = messages_by_field(error).items()
            lines = (f"{field}: {text}" if field else text for field, texts in by_field for text in texts)
            raise BadInputError("\n".join(lines)) from error
        except (TableError, BackupError) as error:
            raise BadInputError(str(error)) from error
        except DatabaseError as error:
            # A damaged SQLite file raises the base class. Most of its subclasses mean a bug of ours.
            if type(error) not in (DatabaseError, OperationalError):
                raise
            raise BadInputError(f"The database cannot be used: {error}") from error
        except OSError as error:
            if error.filename is None:
                raise
            raise BadInputError(f"{error.filename}: {error.strerror}.") from error

    def write_bytes(self, content: bytes) -> None:
        self.stdout.flush()
        sys.stdout.buffer.write(content)


def prepare_installation() -> None:
    with progress_bar("Bringing due dates up to date") as progress:
        installation.prepare(progress)


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A progress bar, which shows only on a terminal and only once there is progress."""
    console = Console(stderr=True)
    bar = ProgressBar(console=console, transient=True, redirect_stdout=False)
    task = bar.add_task(description)

    def show(done: int, total: int) -> None:
        if console.is_terminal:
            bar.start()
            bar.update(task, completed=done, total=total)

    try:
        yield show
    finally:
        if console.is_terminal:
            bar.stop()


def iso_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a date. Write it like 2025-09-30.") from None
    if not 1900 <= day.year <= 2999:
        raise argparse.ArgumentTypeError(f"Check the year of {text}.")
    return day


def whole_number(least: int, most: int) -> Any:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"“{text}” is not a whole number from {least} to {most}.")
        return int(text)

    return parse


def new_file(text: str) -> Path:
    """The path of a file to write. It is checked before the work starts, so a mistyped folder changes nothing."""
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"“{text}” is a folder, or lies in one that does not exist.")
    return path
