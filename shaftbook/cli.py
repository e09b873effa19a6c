"""The `shaftbook` command. Its subcommands are Django management commands, so manage.py has them too."""

import os
import sys
from importlib.metadata import version

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from shaftbook import folders

USAGE = """\
usage: shaftbook COMMAND [--help]

  serve     Start the web server, with its worker. Add --demo for a generated fleet.
  user      Add a user, give one a new password, unlock them, or revoke their tokens.
  import    Read vehicles, products, shafts, readings or services from a table, or readings from telematics.
  export    Write them out again.
  due       List what is due.
  plan      Raise work orders, and print them.
  verify    Check drivelines from JSON or TOML files, suggest remedies, print the report.
  demo      Fill an empty installation with a generated fleet.
  rebuild   Work out meters and due dates again from history.
  backup    Write the database, photos and documents to one file.
  restore   Check such a file, and restore it.

Django's own commands, such as migrate, work too. Exit status: 0 done, 1 a negative answer, 2 bad input."""


def main() -> None:
    command, *options = sys.argv[1:] or ["--help"]
    if command in ("-h", "--help"):
        print(USAGE)
    elif command == "--version":
        print(version("shaftbook"))
    else:
        # The data folder is chosen before the settings are read.
        if command == "demo" or (command == "serve" and "--demo" in options):
            folders.use_demo_folder()
        sys.exit(_run(command))


def _run(command: str) -> int:
    try:
        django.setup()
    except (ImproperlyConfigured, OSError, ValueError) as error:
        print(f"Shaftbook cannot start with these settings: {error}", file=sys.stderr)
        return 2
    if command not in (*get_commands(), "help"):
        print(f"There is no command “{command}”.\n\n{USAGE}", file=sys.stderr)
        return 2
    try:
        execute_from_command_line(["shaftbook", *sys.argv[1:]])
        sys.stdout.flush()
    except OperationalError as error:  # from one of Django's own commands
        print(f"The database cannot be used: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `shaftbook due | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
