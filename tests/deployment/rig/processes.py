import os
import signal
import socket
import subprocess
import time
from contextlib import suppress
from itertools import cycle
from pathlib import Path

_FIRST_PORT = 8200 + 10 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_PORTS = cycle(range(_FIRST_PORT, _FIRST_PORT + 10))


def free_port():
    """Not one that the system hands out, which another process could take while a server is down."""
    for _try in range(10):
        with suppress(OSError), socket.create_server(("127.0.0.1", port := next(_PORTS))):
            return port
    raise OSError(f"Ports {_FIRST_PORT} to {_FIRST_PORT + 9} are all in use.")


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It did not come about in time."
        time.sleep(0.1)
    return found


class Process:
    """A command with all its children, as in a container."""

    def __init__(self, command, env, log):
        self.command, self.env, self._log = command, env, log
        self.start()

    def start(self):
        with self._log.open("a") as log:
            self._popen = subprocess.Popen(
                self.command, env=self.env, cwd=self._log.parent, stdout=log, stderr=log, start_new_session=True
            )

    @property
    def output(self):
        return self._log.read_text()

    def wait_for(self, condition):
        def holds():
            assert self._popen.poll() is None, self.output
            return condition()

        return until(holds)

    def children(self):
        lists = Path(f"/proc/{self._popen.pid}/task").glob("*/children")
        return [int(pid) for listed in lists for pid in listed.read_text().split()]

    def send(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self._popen.pid, number)

    def kill(self):
        if self._popen.returncode is None:
            self.send(signal.SIGKILL)
            self._popen.wait()

    def stop(self):
        self._popen.terminate()
        return self._popen.wait(timeout=60)
