"""`shaftbook serve` on SQLite, over plain HTTP. One installation meets each fault in turn, since starting is slow."""

import json
import sqlite3
from contextlib import closing

from tests.deployment import promises
from tests.deployment.rig.processes import until
from tests.deployment.rig.sites import OneProcess


def test_the_default_mode_loses_nothing(tmp_path):
    with OneProcess(tmp_path, SHAFTBOOK_BUSY_SECONDS="2") as site:
        site.start()
        assert not promises.a_browser_signs_in_at_the_sites_address(site)["secure"]
        for promise in promises.IN_EITHER_MODE:
            promise(site)
        qr_codes_lead_to_the_workshops_address(site)
        writers_are_told_to_try_again_while_an_import_holds_the_lock(site)
        commits_wait_for_the_disk(site)
        assert site.web.stop() == 0
        assert list(tmp_path.glob("celerybeat*")) == []
        assert sql(site, "PRAGMA integrity_check") == "ok"


def sql(site, statement):
    with closing(sqlite3.connect(site.data / "shaftbook.sqlite3")) as database:
        return database.execute(statement).fetchone()[0]


def qr_codes_lead_to_the_workshops_address(site):
    job = site.api.request(
        "POST", "labels/", '{"vehicles": ["QUICK-1"]}', {"Host": "localhost", "Content-Type": "application/json"}
    ).json()
    site.api.finished(job["id"])
    arguments = sql(site, "SELECT arguments FROM core_job ORDER BY created_at DESC")
    assert json.loads(arguments)["base_url"] == f"http://workshop-pc:{site.port}"


def writers_are_told_to_try_again_while_an_import_holds_the_lock(site):
    shaft, upload = promises.add_vehicle(site, "BUSY-1"), promises.checked_upload(site, "BUSY-2")
    with site.gate("imported") as arrivals:
        job = site.api.post(f"uploads/{upload}/confirm/").json()["job"]
        until(arrivals)
        # Together these outlast the job's time-out, which its heartbeat must keep off.
        refused = [promises.sign(site, shaft, "sheet-busy") for _each in range(3)]
        assert {(answer.status, answer.headers["Retry-After"]) for answer in refused} == {(503, "30")}
        assert "busy" in json.loads(refused[0].content)["detail"]
        assert site.api.is_answered()
    assert site.api.finished(job).items() >= {"status": "done", "attempts": 1}.items()
    assert promises.sign(site, shaft, "sheet-busy").status == 201


def commits_wait_for_the_disk(site):
    script = "from django.db import connection; print(*connection.cursor().execute('PRAGMA synchronous').fetchone())"
    assert site.run("shell", "--no-imports", "--command", script).stdout.strip() == "2"  # FULL
