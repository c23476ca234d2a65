"""The editor's requests, without a browser: those that must be refused, and "Improve the rest"."""

from dataclasses import replace

import pytest

from pipeline.db.drafts import load_draft
from pipeline.db.history.results import load_findings, load_timetable
from pipeline.db.history.runs import get_run, list_runs, pins_of
from tests.editing.small_week import TERM, TIMETABLE
from tests.support.command import eventually
from tests.support.desk import open_desk, runs_at_desk, uses_desk
from tests.support.stored_runs import store_run

BIOLOGY = {"id": "1-0", "day": 1, "period": 1, "weeks": "all", "room": "102"}


def change(desk, run, action, **more):
    version = load_draft(desk.db, run).version
    return desk.client.post(f"/edit/{run}/change", json={"action": action, "version": version, **more})


@uses_desk
def test_a_change_that_cannot_be_meant_or_made_is_refused_in_words_and_stores_nothing(desk):
    run = store_run(desk.db, replace(TERM, name="refused edits"), TIMETABLE)
    assert change(desk, run, "pin", id="0-0").is_success
    refusals = [
        (400, "no class", "pin", {"id": "9-0"}),
        (400, "has no class 3", "take_off", {"id": "1-3"}),
        (400, "nothing to redo", "redo", {}),
        (400, "action", "shuffle", {}),
        (400, "at least one class", "move", {}),
        (400, "only once", "swap", {"places": [BIOLOGY, BIOLOGY]}),
        (400, "does not fit", "move", {"places": [BIOLOGY | {"day": -1}], "force": True}),
        (400, "does not fit", "move", {"places": [BIOLOGY | {"id": "4-0", "period": 2}], "force": True}),
        (400, "meets in weeks all", "move", {"places": [BIOLOGY | {"weeks": "odd"}], "force": True}),
        (400, 'no room "Attic"', "room", {"places": [BIOLOGY | {"room": "Attic"}], "force": True}),
        (409, "share room 101", "move", {"places": [BIOLOGY | {"room": "101"}]}),
        (409, "is pinned", "move", {"places": [BIOLOGY | {"id": "0-0"}], "force": True}),
        (409, "is pinned", "take_off", {"id": "0-0"}),
    ]
    for status, words, action, more in refusals:
        answer = change(desk, run, action, **more)
        assert (answer.status_code, words in answer.json()["errors"][0]) == (status, True), answer.text
    assert desk.client.post(f"/edit/{run}/save", data={"version": 0}).status_code == 409
    assert load_draft(desk.db, run).version == 1
    assert 'did you mean "Orlova"' in desk.client.get(f"/edit/{run}?teacher=Orlov").json()["errors"][0]
    assert "no run 999999" in desk.client.get("/edit/999999").json()["errors"][0]


@runs_at_desk[0]
@runs_at_desk[1]
def test_improving_saves_the_draft_searches_around_its_pins_and_replays(cli, tmp_path):
    with open_desk(tmp_path) as desk:
        first = store_run(desk.db, TERM, TIMETABLE)
        far_from_the_rest = BIOLOGY | {"day": 2, "period": 2, "room": "Hall"}
        assert change(desk, first, "move", places=[far_from_the_rest]).is_success
        assert change(desk, first, "pin", id="1-0").is_success
        assert change(desk, first, "take_off", id="2-0").is_success
        assert "/runs/jobs/" in desk.client.post(f"/edit/{first}/improve", data={"version": 3}).json()["go"]
        eventually(lambda: [run for run in list_runs(desk.db)[2:] if run.status != "running"])
        saved, improved = get_run(desk.db, 2), get_run(desk.db, 3)
        assert (saved.status, improved.status, improved.kept_from) == ("incomplete", "complete", 2)
        assert improved.snapshot == get_run(desk.db, first).snapshot
        assert ("Biology", 0, 2, 2, "all", "Hall", ()) in load_timetable(desk.db, 3)
        assert cli("rerun", 3, "--json").json["cost"] == pytest.approx(improved.cost)
        assert load_timetable(desk.db, 4) == load_timetable(desk.db, 3)
        assert "carried_over" not in {finding.code for finding in load_findings(desk.db, 4)}
        assert pins_of(desk.db, 3) == pins_of(desk.db, 4) == {("Biology", 0)}
        assert f"edited from 1 by {saved.edited_by[0]}" in cli("runs").out
