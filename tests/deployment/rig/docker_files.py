"""What the files in docker/ tell an engine to run."""

import json
import re
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[3]
DOCKER = ROOT / "docker"
SERVICES = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]


def instructions(name):
    return re.findall(rf"^{name} (.+)$", (DOCKER / "Dockerfile").read_text(), re.MULTILINE)


def command_of(service):
    return SERVICES[service].get("command") or json.loads(instructions("CMD")[-1])


def health_check_of(service):
    kind, *words = SERVICES[service]["healthcheck"]["test"]
    return ["sh", "-c", words[0].replace("$$", "$")] if kind == "CMD-SHELL" else words


def example_settings():
    return dict(re.findall(r"^(\w+)=(.*)$", (DOCKER / "example.env").read_text(), re.MULTILINE))
