"""The installed `shaftbook` command, run as its users run it."""

import atexit
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

COMMAND = Path(sys.executable).with_name("shaftbook")


class Installation:
    def __init__(self, folder, **settings):
        self.folder = folder
        unset = ("DATABASE_URL", "DJANGO_SETTINGS_MODULE", "PYTHONDONTWRITEBYTECODE")
        self.env = {name: value for name, value in os.environ.items() if name not in unset}
        self.env |= {"SHAFTBOOK_DATA_DIR": str(folder / "data"), **settings}

    def migrated(self):
        """Spares the first command its migrations, which take longer than the rest of most tests."""
        shutil.copytree(_first_data_folder(), self.folder / "data")
        return self

    def run(self, *args):
        return subprocess.run(
            [COMMAND, *map(str, args)], env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=300
        )

    @contextmanager
    def serving(self, *args):
        server = Server(self, args)
        try:
            server.wait_until_ready()
            yield server
        finally:
            server.process.kill()
            server.process.wait()


@cache
def _first_data_folder():
    folder = Path(tempfile.mkdtemp(prefix="shaftbook-tests-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    done = Installation(folder).run("due")
    assert done.returncode == 0, done.stderr
    return folder / "data"


class Server:
    def __init__(self, installation, args):
        self._log = installation.folder / "serve.log"
        with self._log.open("w") as log:
            command = [COMMAND, "serve", "--port", "0", *args]
            self.process = subprocess.Popen(command, env=installation.env, stdout=log, stderr=log)

    @property
    def output(self):
        return self._log.read_text()

    def wait_until_ready(self):
        deadline = time.monotonic() + 180
        while not (running := re.search(r"running at (\S+) ", self.output)):
            assert self.process.poll() is None, self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.1)
        self.url = running[1]

    def press_ctrl_c(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(timeout=60)
