"""The commands of docker/, as if behind a TLS proxy. One installation meets each fault in turn."""

import os
import resource
import signal
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest
from celery import Celery

from tests.deployment import promises
from tests.deployment.rig import docker_files
from tests.deployment.rig.client import Client
from tests.deployment.rig.processes import until
from tests.deployment.rig.sites import Composed


@pytest.fixture
def database_url():
    if not (server := os.environ.get("DATABASE_URL")):
        pytest.skip("Set DATABASE_URL to a PostgreSQL server.")
    name = f"test_shaftbook_{uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_a_larger_site_loses_nothing(tmp_path, database_url):
    with Composed(tmp_path, database_url) as site:
        site.start()
        it_is_safe_behind_the_proxy(site)
        for promise in promises.IN_EITHER_MODE:
            promise(site)
        work_goes_on_without_redis_and_jobs_outlive_it(site)
        a_full_disk_leaves_no_part_of_a_pdf(site)
        two_workers_given_one_job_make_one_report(site)
        assert site.api.get("status/")["jobs_failed"] == 0
        assert [site.processes[name].stop() for name in ("web", "worker-quick", "beat")] == [0, 0, 0]


def test_each_lasting_service_has_a_health_check_and_the_image_is_not_root():
    assert {name for name, service in docker_files.SERVICES.items() if "healthcheck" not in service} == {"migrate"}
    assert docker_files.instructions("USER") == ["shaftbook"]
    ours = [service for service in docker_files.SERVICES.values() if "build" in service]
    assert {volume for service in ours for volume in service["volumes"]} == {"data:/data"}


def it_is_safe_behind_the_proxy(site):
    checked = site.run("check", "--deploy", "--fail-level", "WARNING")
    assert (checked.returncode, "no issues (0 silenced)" in checked.stdout) == (0, True), checked.stderr
    assert promises.a_browser_signs_in_at_the_sites_address(site)["secure"]
    unencrypted = Client(site.port, {"Host": site.as_browser["Host"]}).request("GET", "/sign-in/")
    assert (unencrypted.status, unencrypted.headers["Location"]) == (301, f"{site.url}/sign-in/")


def work_goes_on_without_redis_and_jobs_outlive_it(site):
    shaft = promises.add_vehicle(site, "REDIS-1")
    with site.gate("report") as arrivals:
        running = promises.ask_for_report(site)
        until(arrivals)
        lost = [promises.ask_for_report(site) for _each in range(2)]
        site.redis.kill()
    assert promises.sign(site, shaft, "sheet-redis").status == 201
    assert site.api.post("readings/", vehicle="REDIS-1", date="2024-03-02", odometer_km=500).status == 201
    never_sent = promises.ask_for_label(site, "REDIS-1")
    assert (site.is_healthy("web"), site.is_healthy("redis")) == (True, False)
    assert "Redis cannot be reached" in site.api.get("status/")["problems"][0]

    site.redis.start()
    assert "REDIS-1" in promises.printed(site, never_sent)
    for job in (running, *lost):
        assert (site.api.finished(job)["attempts"], site.api.count(f"reports/?job={job}")) == (1, 1)
    assert site.api.get("status/")["is_broker_reachable"]


def a_full_disk_leaves_no_part_of_a_pdf(site):
    """The kernel refuses the worker's writes past the first 1,000 bytes of a file."""
    folder = site.data / "files" / "jobs"
    before, pids = set(folder.rglob("*")), site.processes["worker-quick"].children()
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (1000, usual[1]))
    job = site.api.finished(promises.ask_for_label(site, "REDIS-1"))
    assert (job["status"], job["file"], "disk is full" in job["error"]) == ("failed", None, True)
    assert set(folder.rglob("*")) == before

    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)
    site.api.post(f"jobs/{job['id']}/retry/").json()
    assert "REDIS-1" in promises.printed(site, job["id"])


def two_workers_given_one_job_make_one_report(site):
    first, reports = site.long_worker, site.data / "files" / "reports"
    with site.gate("report") as arrivals:
        job = promises.ask_for_report(site)
        until(arrivals)
        second = site.up("worker-long", "second-worker")
        with Celery(set_as_current=False) as sender, sender.connection_for_write(site.env["REDIS_URL"]) as redis:
            for _delivery in range(3):  # The first worker may reserve one.
                sender.send_task("core.tasks.run_job", [job], queue="long", connection=redis)
        second.wait_for(lambda: f"Job {job} is not waiting any more" in second.output)
        assert (arrivals(), site.api.get(f"jobs/{job}/")["attempts"]) == (1, 1)

        # A worker that only seemed dead comes back, and both are at the same job.
        first.send(signal.SIGSTOP)
        until(lambda: arrivals() == 2)
        first.send(signal.SIGCONT)
    until(lambda: f"Job {job} (make-report) was taken from this worker" in first.output)
    assert site.api.finished(job).items() >= {"status": "done", "attempts": 2}.items()
    assert site.api.count(f"reports/?job={job}") == 1
    assert sorted(file.suffix for file in reports.rglob(f"{job}*")) == [".pdf", ".rows", ".xlsx"]
