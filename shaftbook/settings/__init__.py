"""Nothing here needs editing: what a site may change comes from the environment (docs/operations.md)."""

import django_stubs_ext

from shaftbook.settings.api import *
from shaftbook.settings.background import *
from shaftbook.settings.deployment import *
from shaftbook.settings.product import *
from shaftbook.settings.web import *

django_stubs_ext.monkeypatch()
