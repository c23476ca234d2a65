"""The commands that need neither a database nor Prefect, and what all commands share."""

import csv
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from tests.support.command import WORK, add_rows, make_impossible
from tests.support.places import DATA, needs_shared


def test_solve_writes_what_score_then_agrees_with(cli, office):
    solved = cli("solve", office, "-o", "out/t.csv", *WORK, "--json").json
    scored = cli("score", office, "out/t.csv", "--json").json
    assert (solved["status"], solved["placed"], solved["unplaced"], solved["hard"]) == ("complete", 11, 0, 0)
    assert scored["costs"] == pytest.approx(solved["costs"])
    assert sum(one["cost"] for one in scored["violations"]) == pytest.approx(solved["cost"])
    assert not Path("timetable.db").exists()


def test_solve_takes_the_papers_options(cli, office):
    options = ("--strategy", "sequential", "--order", "random", "--demand", "group_gaps", "--first")
    assert "complete. 11 of 11 classes placed" in cli("solve", office, "-o", "t.csv", *options).out


def test_an_impossible_term_exits_3_and_names_the_culprit(cli, office):
    assert cli("check", office, "--json").json["status"] == "passed"
    make_impossible(office)
    for command in (["check", office], ["solve", office, "-o", "t.csv"]):
        answer = cli(*command, "--json", status=3).json
        assert answer["status"] == "infeasible"
        assert any("Teacher C" in finding["names"] for finding in answer["findings"])
    assert not Path("t.csv").exists()


def test_a_proof_after_the_search_still_writes_the_partial_timetable(cli, ring):
    assert cli("solve", ring, "-o", "t.csv", *WORK, "--json", status=3).json["placed"] == 4
    assert cli("score", ring, "t.csv", "--json", status=4).json["unplaced"] == 1


def test_score_names_a_broken_hard_rule(cli, office):
    Path("t.csv").write_text("assignment,day,period,weeks,room\nmaths-lecture,Fri,1,all,Hall\n")
    answer = cli("score", office, "t.csv", "--json", status=4).json
    assert answer["hard"] == sum(answer["hard_by_rule"].values()) > 0
    assert {"Teacher A", "maths-lecture"} <= set(answer["findings"][0]["names"])
    assert "Broken: " in cli("score", office, "t.csv", status=4).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "t.txt"], "must end in .csv"),
        (["-o", "t.csv", "--seconds", "0"], "--seconds is 0"),
        (["-o", "t.csv", "--seconds", "nan"], "--seconds is nan"),
        (["-o", "t.csv", "--seconds", "1", "--moves", "5"], "one of them"),
        (["-o", "t.csv", "--workers", "-1"], "--workers is -1"),
        (["-o", "t.csv", "--order", "random"], "add --strategy sequential"),
        (["-o", "t.csv", "--strategy", "sequential", "--demand", "x"], "choose from teacher_gaps"),
        (["-o", "t.csv", "--sconds", "1"], "--sconds"),
        (["-o", "t.csv", "--db"], "--db needs a value"),
        ([], "--output"),
    ],
)
def test_bad_options_exit_2_with_one_json_object(cli, office, arguments, message):
    reply = cli("--json", "solve", office, *arguments, status=2)
    assert message in reply.err
    assert message in reply.json["errors"][0]


def test_every_fault_of_an_input_is_told_as_text_not_markup(cli, office):
    add_rows(office / "assignments.csv", "a,,,[bold]X[/],ET-11,1", "b,,,Teacher A,:smile:,1")
    told = cli("check", office, status=2).err
    assert "[bold]X[/]" in told
    assert ":smile:" in told


def test_a_fault_of_ours_is_named_without_a_traceback(cli, office, monkeypatch):
    monkeypatch.setattr("pipeline.api.check", lambda term: 1 / 0)
    assert "Unexpected ZeroDivisionError in test_files.py" in cli("check", office, status=1).err


def test_a_lack_of_memory_advises_only_an_option_that_the_command_has(cli, office, monkeypatch):
    monkeypatch.setattr("pipeline.orchestration.preparing.extract", Mock(side_effect=MemoryError))
    assert "Close other programs" in cli("check", office, status=1).err
    assert "Try fewer --workers" in cli("solve", office, "-o", office / "t.csv", status=1).err


def test_a_file_that_cannot_be_written_exits_1(cli, office):
    assert "term.csv" in cli("solve", office, "-o", office / "term.csv" / "t.csv", status=1).err


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["runs"]])
def test_light_commands_load_neither_prefect_nor_numba(cli, arguments):
    script = (
        f"import sys; from flows.cli.entry import execute; assert execute({arguments}) == 0;"
        "print(sorted({'prefect', 'numba', 'scipy', 'ortools'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("\n[]\n")


def test_a_second_solve_does_not_compile_and_needs_no_database(cli, office):
    cli("solve", office, "-o", "t.csv", *WORK)
    arguments = ["solve", "office", "-o", "t.csv", *map(str, WORK)]
    script = (
        "import sys; from flows.cli.entry import execute; from numba.core import event\n"
        f"with event.install_recorder('numba:compile') as compiled: assert execute({arguments}) == 0\n"
        "print(len(compiled.buffer), sorted({'prefect', 'sqlalchemy'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], text=True, capture_output=True, check=True)
    assert done.stdout.endswith("\n0 []\n")
    assert done.stderr == ""


@needs_shared
def test_convert_reports_and_takes_its_mapping_back(cli):
    sheet = next(path for path in (DATA / "load-sheet").iterdir() if path.suffix in (".csv", ".xlsx"))
    answer = cli("convert", sheet, "-o", "first", "--json").json
    cli("convert", sheet, "-o", "second", "--map", "first/mapping.toml")
    with Path("second/assignments.csv").open(encoding="utf-8-sig") as table:
        assert len(list(csv.DictReader(table))) == answer["assignments"] == 6
    assert "skipped" in {note["action"] for note in answer["notes"]}


def test_the_explanation_has_a_stated_budget(cli, ring):
    solve = ("solve", ring, "-o", "out.csv", *WORK, "--json", "--explain-seconds")
    assert "Looking for the reason, for up to 90 s" in cli(*solve, 90, status=3).err
    skipped = cli(*solve, 0, status=4)
    assert [finding["code"] for finding in skipped.json["findings"]] == ["unplaced"]
    assert "Looking for" not in skipped.err
    assert "--explain-seconds is -1.0: it must be between 0 and" in cli(*solve, -1, status=2).err
