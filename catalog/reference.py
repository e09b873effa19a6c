"""The reference files in fixtures/."""

import hashlib
import tomllib
from functools import cache
from typing import Any

from django.conf import settings

from catalog.rules.bolts import BoltTorque, Flange
from catalog.rules.checklists import Item


@cache
def read(name: str) -> dict[str, Any]:
    return tomllib.loads((settings.SHAFTBOOK_FIXTURES_DIR / f"{name}.toml").read_text(encoding="utf-8"))


def fingerprint() -> str:
    files = sorted(settings.SHAFTBOOK_FIXTURES_DIR.glob("*.toml"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


@cache
def checklist_items() -> list[Item]:
    return [Item(**row) for row in read("checklists")["item"]]


@cache
def flanges() -> dict[str, Flange]:
    return {row["code"]: Flange(**row) for row in read("bolts")["flanges"]}


def flange_choices() -> list[tuple[str, str]]:
    return [(flange.code, flange.name) for flange in flanges().values()]


@cache
def bolt_torques() -> list[BoltTorque]:
    return [
        BoltTorque(table["maker"], table["families"], thread, torque, table["tolerance_percent"], table["source"])
        for table in read("bolts")["torques"]
        for thread, torque in table["torque_nm"].items()
    ]


def assumed_daily_use(duty_class: str) -> dict[str, float]:
    """By meter; the last resort when a meter value has to be estimated."""
    use: dict[str, float] = read("intervals")["assumed_daily_use"][duty_class]
    return use
