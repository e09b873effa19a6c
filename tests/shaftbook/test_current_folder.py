"""No way of starting Shaftbook runs a Python file that happens to lie in the current folder."""

import subprocess

import pytest

from tests.deployment.rig.processes import Process
from tests.processes import COMMAND, Installation

# Packages of ours, of libraries and of Python, and ones that a library only tries to import.
_NAMES = ("fleet", "core", "maintenance", "reportlab", "django", "waitress", "zoneinfo", "sqlite3", "simplejson")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    for name in _NAMES:
        (folder / f"{name}.py").write_text("open('was-run', 'a').write(__name__ + ' ')")
    return Installation(folder)


def files_run(site):
    mark = site.folder / "was-run"
    return mark.read_text().split() if mark.exists() else []


def test_a_command(site):
    done = site.run("due", "--format", "json")
    assert (files_run(site), done.returncode, done.stdout.strip()) == ([], 0, "[]")


def test_gunicorn(site):
    command = [COMMAND.with_name("gunicorn"), "shaftbook.wsgi", "--check-config"]
    done = subprocess.run(command, env=site.env, cwd=site.folder, capture_output=True, timeout=120)
    assert (files_run(site), done.returncode) == ([], 0)


@pytest.mark.parametrize(
    ("command", "ready"),
    [
        ("shaftbook serve --port 0", "running at"),
        ("celery --app=shaftbook worker --pool=solo", "[queues]"),
        ("celery --app=shaftbook beat", "Configuration ->"),
    ],
)
def test_a_server(site, command, ready):
    program, *options = command.split()
    env = site.env | {"PYTHONUNBUFFERED": "1"}
    process = Process([COMMAND.with_name(program), *options], env, site.folder / f"{options[-1]}.log")
    try:
        process.wait_for(lambda: ready in process.output)
    finally:
        process.kill()
    assert files_run(site) == []
