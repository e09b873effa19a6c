"""The wheel, built and installed by the Dockerfile's own commands, and run outside the checkout."""

import os
import re
import shutil
import subprocess
import sys

from tests.deployment.rig import docker_files
from tests.deployment.rig.client import Client
from tests.deployment.rig.processes import Process, free_port
from tests.factories import pdf_pages
from tests.processes import Installation


def install(folder):
    source, environment = folder / "source", folder / "environment"
    left_out = (docker_files.DOCKER / "Dockerfile.dockerignore").read_text().replace("**/", "").split()
    shutil.copytree(docker_files.ROOT, source, ignore=shutil.ignore_patterns(*left_out))
    env = os.environ | {"UV_PROJECT_ENVIRONMENT": str(environment), "UV_PYTHON": sys.executable}
    env["PATH"] += f"{os.pathsep}{docker_files.ROOT / '.tools' / 'bin'}"  # where ./run puts uv
    for command in docker_files.instructions("RUN"):
        if command.startswith("uv "):
            done = subprocess.run(command, shell=True, cwd=source, env=env, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
    shutil.rmtree(source)
    return environment / "bin" / "shaftbook"


def test_the_demo_runs_from_the_wheel(tmp_path):
    command, env, port = install(tmp_path), Installation(tmp_path).env, free_port()
    env.pop("PYTHONPATH", None)

    def run(*args):
        return subprocess.run(
            [command, *args], env=env, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout

    run("demo", "--vehicles", "30")  # the smallest fleet that has all of the demo's stories
    token = run("user", "add", "script", "--role", "admin", "--token").split()[-1]
    server = Process([command, "serve", "--demo", "--port", str(port)], env, tmp_path / "serve.log")
    try:
        api = Client(port, {"Authorization": f"Bearer {token}"})
        server.wait_for(api.is_answered)
        for page in ("/sign-in/", "/api/v1/"):
            answer = api.request("GET", page)
            files = re.findall(r'(?:href|src)="(/static/[^"]+)"', answer.content.decode())
            assert (answer.status, {api.request("GET", file).status for file in files}) == (200, {200})
        assert min(api.count(f"{kind}/") for kind in ("vehicles", "due", "products", "conversions")) > 0

        # Greek letters need the bundled font.
        api.post("vehicles/", vehicle="ΩΔ-1", duty_class="mixed").json()
        job = api.finished(api.post("labels/", vehicles=["ΩΔ-1"]).json()["id"])
        assert "ΩΔ-1" in pdf_pages(api.request("GET", f"jobs/{job['id']}/file/").content)[0]
        assert server.stop() == 0
        assert not re.search("Traceback|WARNING|ERROR", server.output)
    finally:
        server.kill()
