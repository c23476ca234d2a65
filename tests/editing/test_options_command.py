import csv
from pathlib import Path

import pytest

from pipeline.db.connection import open_database
from tests.support.stored_runs import PARTIAL, store_run


@pytest.fixture
def stored(cli):
    """Run 1 is complete, and run 2 lacks two classes."""
    with open_database("timetable.db") as db:
        store_run(db)
        store_run(db, timetable=PARTIAL)
    cli("export", "--source", "-o", "tables")
    cli("export", "--run", 1, "-o", "run.csv")


def test_an_option_written_into_the_timetable_file_scores_as_it_says(cli, stored):
    options = cli("options", 1, "lab", "--json").json["options"]
    assert [list(one) for one in options] == [
        ["day", "period", "weeks", "room", "free", "cost_change", "blocked_by"]
    ] * 6
    assert {one["free"] for one in options} == {True, False}
    rows = list(csv.DictReader(Path("run.csv").read_text("utf-8-sig").splitlines()))
    before = cli("score", "tables", "run.csv", "--json").json["cost"]
    for option in options:
        where = {column: option[column] for column in ("day", "period", "weeks", "room")}
        with Path("moved.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(row | where if row["assignment"] == "lab" else row for row in rows)
        judged = cli("score", "tables", "moved.csv", "--json", status=0 if option["free"] else 4).json
        assert option["cost_change"] == pytest.approx(judged["cost"] - before)
        assert bool(option["blocked_by"]) == bool(judged["hard"])


def test_the_summary_names_who_blocks_and_an_unplaced_class_has_options_too(cli, stored):
    assert "teacher Adler is unavailable" in cli("options", 1, "lab").out
    assert {one["weeks"] for one in cli("options", 1, "lecture", "--class", 1, "--json").json["options"]} == {
        "odd",
        "even",
    }
    assert "which is unplaced" in cli("options", 2, "walk").out


def test_what_is_not_there_is_refused_in_words(cli, stored):
    assert 'did you mean "lecture"' in cli("options", 1, "lectur", status=2).err
    assert "has no class 2: it has 1.5 a week" in cli("options", 1, "lecture", "--class", 2, status=2).err
    assert "no run 9" in cli("options", 9, "lab", status=2).err
    assert 'is of term "spring"' in cli("options", 1, "lab", "--term", "autumn", status=2).err
