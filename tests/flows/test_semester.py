"""run, rerun and --keep, through a real Prefect server."""

import os
import socket
from pathlib import Path

from flows.run.current_database import database
from pipeline.db.history.results import load_timetable
from pipeline.demo import FOLDER
from tests.support import crashes
from tests.support.command import (
    WORK,
    add_rows,
    eventually,
    exported,
    finish,
    make_impossible,
    spawn,
    uses_prefect,
)
from tests.support.databases import execute, query

pytestmark = uses_prefect


def in_prefect(cli, run):
    """The flow run, and its artifacts by key."""
    from prefect import get_client
    from prefect.client.schemas.filters import ArtifactFilter

    identity = cli("show", run, "--json").json["prefect_run"]
    with get_client(sync_client=True) as client:
        artifacts = client.read_artifacts(artifact_filter=ArtifactFilter(flow_run_id={"any_": [identity]}))
        return client.read_flow_run(identity), {one.key: one.data for one in artifacts}


def test_a_run_stores_what_solve_gives_and_is_green(cli, office):
    reply = cli("run", office, *WORK, "--json")
    assert reply.json.keys() >= {"status", "run", "placed", "unplaced", "hard", "cost", "costs", "findings"}
    cli("solve", office, "-o", "solved.csv", *WORK)
    assert exported(cli, 1) == Path("solved.csv").read_text(encoding="utf-8-sig")
    shown = cli("show", 1, "--json").json
    stages = ["import", "snapshot", "matrices", "feasibility", "candidates", "winner"]
    assert [one["stage"] for one in shown["stages"]] == stages
    assert [one["candidate"] for one in shown["candidates"]] == [0, 1]
    assert shown["cost"] == min(one["cost"] for one in shown["candidates"])
    flow_run, artifacts = in_prefect(cli, 1)
    assert flow_run.state.is_completed()
    assert "11 of 11 classes placed" in artifacts["timetable-summary"]

    assert len(cli("prune", "--older-than", 0, "--dry-run", "--json").json["candidates"]) == 1
    assert "Removed 1 losing candidate" in cli("prune", "--older-than", 0).out
    assert cli("rerun", 1, "--json").json["findings"] == reply.json["findings"]
    assert exported(cli, 2) == exported(cli, 1)


def test_run_sees_an_sql_edit_while_rerun_repeats_a_clocked_run(cli, database_url):
    cli("run", FOLDER, "--seconds", 2, "--candidates", 3, "--workers", 2, "--db", database_url)
    db = database()
    source = "dataset_id IN (SELECT id FROM datasets WHERE NOT snapshot)"
    [(last,)] = query(db, f"SELECT max(id) FROM assignments WHERE {source}")
    execute(db, "DELETE FROM assignments WHERE id = :id", id=last)
    execute(db, f"UPDATE assignments SET subject = 'Alchemy' WHERE {source}")
    assert cli("run", "--first", "--json").json["placed"] < len(load_timetable(db, 1))
    assert "Alchemy" in exported(cli, 2)

    assert "carried over" not in cli("rerun", 1).out
    assert load_timetable(db, 3) == load_timetable(db, 1)
    candidates = "SELECT number, cost, moves FROM candidates WHERE run_id = :run ORDER BY number"
    assert query(db, candidates, run=3) == query(db, candidates, run=1)
    assert len(query(db, candidates, run=3)) == 3


def test_rerun_with_settings_searches_again(cli, office):
    cli("run", office, "--seconds", 0.2, "--seed", 7, "--candidates", 1)
    cli("rerun", 1, "--moves", 20_000, "--candidates", 3)
    shown = cli("show", 2, "--json").json
    assert [shown["settings"][name] for name in ("seconds", "moves", "seed")] == [None, 20_000, 7]
    assert (len(shown["candidates"]), shown["rerun_of"]) == (3, 1)


def test_a_timetable_that_cannot_be_made_again_is_carried_over(cli, office, monkeypatch):
    cli("run", office, *WORK)
    monkeypatch.setattr("pipeline.placement.placer.seed_of", lambda seed, number: 12345)  # a new engine
    assert "cannot be made again by this engine" in cli("rerun", 1).out
    assert exported(cli, 2) == exported(cli, 1)
    cli("import", "--timetable", "1.csv")
    assert "was imported" in cli("rerun", 3).out
    assert exported(cli, 4) == exported(cli, 3)


def test_keep_moves_only_what_it_must_and_reruns_exactly(cli, office):
    cli("run", office, *WORK)
    assert cli("run", "--keep", 1, *WORK, "--seed", 5, "--json").json["moved"] == 0
    sport = next(one for one in load_timetable(database(), 1) if one.assignment == "sport")
    day = ("Mon", "Tue", "Wed", "Thu", "Fri")[sport.day]
    add_rows(office / "unavailable.csv", f"assignment,sport,{day},{sport.period + 1},,")
    moved = cli("run", office, "--keep", 1, *WORK, "--json").json["moved"]
    assert 1 <= moved == cli("diff", 1, 3, "--json").json["moved"] <= 2
    again = cli("rerun", 3, "--json").json
    assert again["moved"] == moved
    assert "carried_over" not in {finding["code"] for finding in again["findings"]}
    assert "no run 99" in cli("run", "--keep", 99, status=2).err
    assert "--strategy search" in cli("run", "--keep", 1, "--strategy", "sequential", status=2).err


def test_an_infeasible_run_stays_in_history_and_is_not_green(cli, office):
    make_impossible(office)
    answer = cli("run", office, "--json", status=3).json
    assert (answer["status"], "placed" in answer) == ("infeasible", False)
    flow_run, artifacts = in_prefect(cli, 1)
    assert (flow_run.state.name, flow_run.run_count) == ("Failed", 1)
    assert "Teacher C" in artifacts["timetable-findings"]
    assert any("Teacher C" in message for (message,) in query(database(), "SELECT message FROM v_findings"))


def test_a_proof_after_the_search_keeps_the_partial_timetable(cli, ring):
    answer = cli("run", ring, *WORK, "--json", status=3).json
    assert (answer["status"], answer["placed"]) == ("infeasible", 4)
    assert set(answer["findings"][0]["names"]) >= {f"S{i}" for i in range(5)}
    assert len(exported(cli, 1).splitlines()) == 5


def test_an_incomplete_run_exits_4_and_a_rerun_can_explain_it_for_longer(cli, ring):
    assert cli("run", ring, *WORK, "--explain-seconds", 0, "--json", status=4).json["status"] == "incomplete"
    assert in_prefect(cli, 1)[0].state.name == "Failed"
    assert "for up to 90 s" in cli("rerun", 1, "--explain-seconds", 90, status=3).err
    assert exported(cli, 2) == exported(cli, 1)


def test_two_runs_at_once_both_finish(cli, office, database_url):
    both = [crashes.start(None, None, "run", office, *WORK, "--db", database_url) for _ in range(2)]
    assert [crashes.exit_status(process) for process in both] == [0, 0]
    runs = cli("runs", "--json", "--db", database_url).json["runs"]
    assert [(run["status"], run["snapshot"]) for run in runs] == [("complete", runs[0]["snapshot"])] * 2


def test_a_password_reaches_neither_prefect_nor_history(cli, office, postgres_url, monkeypatch):
    from prefect import get_client
    from sqlalchemy import make_url

    url = make_url(postgres_url).set(password="s3cret-word").render_as_string(hide_password=False)
    assert "s3cret-word" in url
    monkeypatch.setenv("TIMETABLE_DB", url)
    reply = cli("run", office, *WORK)
    told = reply.out + reply.err + cli("show", 1, "--json").out
    with get_client(sync_client=True) as client:
        assert eventually(lambda: client.read_logs())
    stored = b"".join(path.read_bytes() for path in Path(os.environ["PREFECT_HOME"]).glob("*.*"))
    assert str(office).encode() in stored  # a parameter, so this is where to look
    assert b"s3cret-word" not in stored + told.encode()


def test_a_server_that_does_not_answer_is_a_clear_message(cli, office):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        reply = finish(spawn("run", office, env=os.environ | {"PREFECT_API_URL": url}))
    assert reply.status == 1
    assert reply.err.startswith(f"Error: The Prefect server at {url} does not answer")
