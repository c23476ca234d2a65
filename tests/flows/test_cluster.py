"""--dask, on a scheduler and two worker processes on loopback."""

import os
import socket
import subprocess
import sys

import pytest

from flows.run.current_database import database
from pipeline.db.history.candidate_rows import load_candidates
from pipeline.placement.tuning import SHARED_FROM
from tests.support.command import eventually, uses_prefect, write_tables
from tests.support.places import ROOT

pytestmark = uses_prefect

UNTOLD = ("TIMETABLE_DB", "PREFECT_API_", "PREFECT_SERVER_API_")


@pytest.fixture
def cluster(tmp_path_factory):
    """The scheduler, and the workers' processes by name. They are told of no database or server."""
    distributed = pytest.importorskip("distributed")
    folder, loopback = tmp_path_factory.mktemp("workers"), "127.0.0.1"
    environment = {name: value for name, value in os.environ.items() if not name.startswith(UNTOLD)}
    with distributed.LocalCluster(n_workers=0, host=loopback, dashboard_address=f"{loopback}:0") as local:
        command = [sys.executable, "-m", "dask", "worker", local.scheduler_address, "--host", loopback]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", f"{loopback}:0"]
        options = {"cwd": folder, "env": environment | {"PYTHONPATH": str(ROOT)}}
        workers = {name: subprocess.Popen([*command, "--name", name], **options) for name in ("a", "b")}
        try:
            local.wait_for_workers(2, timeout=120)
            yield local, workers
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()
    assert not list(folder.glob("*.db"))


@pytest.fixture
def large_term(tmp_path):
    """Just large enough for crews, and with five days, so that they are of two."""
    groups, rows = SHARED_FROM // 20, range(SHARED_FROM // 4)
    return write_tables(
        tmp_path / "large",
        term=["name,days", "Large,Mon;Tue;Wed;Thu;Fri"],
        periods=["period", *range(1, 7)],
        teachers=["teacher", *(f"T{n}" for n in range(groups))],
        groups=["group", *(f"G{n}" for n in range(groups))],
        rooms=["room"],
        assignments=[
            "assignment,per_week,teachers,groups,rooms",
            *(f"A{n},4,T{n // 5},G{n % groups},none" for n in rows),
        ],
    )


def test_a_cluster_gives_the_local_candidates_though_a_worker_dies(cli, cluster, large_term, monkeypatch):
    from prefect import get_client
    from prefect.client.schemas.filters import FlowRunFilter

    from flows.cli.progress import Bar

    local, workers = cluster
    work = ("--moves", 4_000_000, "--candidates", 3, "--seed", 4)
    busy_when_killed = []

    def kill_one(bar, candidate, sample):  # only a worker in mid-search reports progress
        if not busy_when_killed:
            busy_when_killed.append(
                next(one.name for one in local.scheduler.workers.values() if one.processing)
            )
            workers[busy_when_killed[0]].kill()

    with monkeypatch.context() as patch:
        patch.setattr(Bar, "progress", kill_one)
        answer = cli("run", large_term, *work, "--dask", local.scheduler_address, "--json").json
    assert workers[busy_when_killed[0]].poll() is not None
    assert "candidate_failed" not in {finding["code"] for finding in answer["findings"]}
    ours = FlowRunFilter(id={"any_": [cli("show", 1, "--json").json["prefect_run"]]})
    with get_client(sync_client=True) as client:  # the workers got past the server's password and guards
        eventually(lambda: "candidate-2" in {one.name for one in client.read_task_runs(flow_run_filter=ours)})

    remote = [(one.timetable, one.trace) for one in load_candidates(database(), 1)]
    cli("run", large_term, *work, "--db", "local.db")
    here = [(one.timetable, one.trace) for one in load_candidates(database(), 1)]
    assert remote == here
    assert [trace.startswith("crew") for _, trace in remote] == [True, True, False]


def test_a_scheduler_that_does_not_answer_is_a_clear_message(cli, office, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("flows.tasks.dask_workers.CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert "does not answer" in cli("run", office, "--dask", address, status=1).err
    assert cli("runs", "--json").json["runs"] == []
