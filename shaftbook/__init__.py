"""Importing the package names its settings module and creates the Celery app."""

import os
import sys

# These commands put the current folder first on the path to find this package. Nothing else may come from there.
# Only what Python has loaded at its start is used here, since any other import could.
if os.path.basename(sys.argv[0]).removesuffix(".exe") in ("celery", "gunicorn"):  # noqa: PTH119
    _current, _ours = os.path.realpath(os.curdir), os.path.realpath(f"{__path__[0]}/..")
    if os.path.realpath(sys.path[0]) == _current != _ours:
        del sys.path[0]

import core.renamed  # noqa: F401 - the names of earlier releases
from shaftbook.celery import app as celery_app

__all__ = ["celery_app"]
