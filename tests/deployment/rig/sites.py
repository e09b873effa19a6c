"""The two ways to run. Each has a `web` process, a `long_worker`, and an administrator's `api`."""

import os
import subprocess
from urllib.parse import urlsplit

from tests.deployment.rig import docker_files, gates
from tests.deployment.rig.client import Client
from tests.deployment.rig.processes import Process, free_port
from tests.processes import COMMAND, Installation


class Site(Installation):
    def __init__(self, folder, **settings):
        super().__init__(folder, **settings)
        self.env |= {
            "PATH": f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(docker_files.ROOT),
            "PYTHONUNBUFFERED": "1",
            "DJANGO_SETTINGS_MODULE": "tests.deployment.rig.settings",
            "SHAFTBOOK_JOB_TIMEOUT_SECONDS": "4",
            "SHAFTBOOK_LOG_LEVEL": "DEBUG",
        }
        self.data, self.port, self.processes = folder / "data", free_port(), {}
        self.url = self.env.setdefault("SHAFTBOOK_BASE_URL", f"http://workshop-pc:{self.port}")
        address = urlsplit(self.url)
        self.as_browser = {"Host": address.netloc} | (
            {"X-Forwarded-Proto": "https"} if address.scheme == "https" else {}
        )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for name, process in self.processes.items():
            process.kill()
            print(f"--- {name}\n{process.output}")  # noqa: T201 - pytest shows it if the test fails

    def gate(self, name):
        return gates.closed(self.data, name)

    def restart(self, process):
        process.kill()
        process.start()
        self.web.wait_for(self.api.is_answered)

    def _launch(self, name, command, env):
        self.processes[name] = Process(command, env, self.folder / f"{name}.log")
        return self.processes[name]

    def _add_administrator(self):
        added = self.run("user", "add", "boss", "--role", "admin", "--token")
        assert added.returncode == 0, added.stderr
        self.api = Client(self.port, self.as_browser | {"Authorization": f"Bearer {added.stdout.split()[-1]}"})


class OneProcess(Site):
    def start(self):
        self._add_administrator()
        self.web = self.long_worker = self._launch("serve", [COMMAND, "serve", "--port", str(self.port)], self.env)
        self.web.wait_for(self.api.is_answered)


class Composed(Site):
    """The services of docker/compose.yaml, but for PostgreSQL. Only addresses and folders are changed."""

    def __init__(self, folder, database_url):
        self._redis_port = free_port()
        servers = {"DATABASE_URL": database_url, "REDIS_URL": f"redis://127.0.0.1:{self._redis_port}/0"}
        assert servers.keys() <= docker_files.SERVICES["web"]["environment"].keys()
        super().__init__(folder, **docker_files.example_settings(), **servers)

    def start(self):
        self.redis = self.up("redis")
        migrated = subprocess.run(docker_files.command_of("migrate"), env=self.env, capture_output=True)
        assert migrated.returncode == 0, migrated.stderr
        self.web = self.up("web")
        self.wait_until_healthy("web")
        others = [name for name in docker_files.SERVICES if name not in ("postgres", "migrate", *self.processes)]
        for name in others:
            self.up(name)
        self._add_administrator()
        for name in ("redis", *others):
            self.wait_until_healthy(name)
        self.long_worker = self.processes["worker-long"]

    def up(self, service, name=""):
        name = name or service
        command = self._here(docker_files.command_of(service))
        if service == "redis":
            command += ["--bind", "127.0.0.1", "--port", str(self._redis_port)]
        env = self.env | {"SHAFTBOOK_ALIVE_FILE": str(self.folder / f"{name}.alive")}
        assert service == "redis" or "SHAFTBOOK_ALIVE_FILE" in docker_files.SERVICES[service]["environment"]
        return self._launch(name, command, env)

    def is_healthy(self, service):
        command = self._here(docker_files.health_check_of(service))
        if service == "redis":
            command[1:1] = ["-p", str(self._redis_port)]
        return subprocess.run(command, env=self.processes[service].env, capture_output=True).returncode == 0

    def wait_until_healthy(self, service):
        self.processes[service].wait_for(lambda: self.is_healthy(service))

    def _here(self, command):
        return [word.replace("0.0.0.0", "127.0.0.1").replace(":8000", f":{self.port}") for word in command]
