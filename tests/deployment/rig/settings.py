"""The product's settings, with the gates."""

from shaftbook.settings import *  # noqa: F403
from shaftbook.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.deployment.rig.gates.Gates"]
