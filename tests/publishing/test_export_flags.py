"""`export`, from a stored semester."""

from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

from flows.run.current_database import database
from pipeline.db.semester.editing import publish
from tests.support.editions import BELLS, XENIA, electives
from tests.support.stored_runs import SPRING, log_a_bad_week, store_run

SHEET = ("export", "--format", "changes", "-o", "sheet.html")


@pytest.fixture
def bad_week(cli):
    """Run 1 is published, and run 2 is a draft."""
    db = database()
    run, _ = (store_run(db, replace(SPRING, periods=BELLS)) for _ in range(2))
    publish(db, run, "start", by="registrar")
    log_a_bad_week(db)


def told(folder):
    texts = [path.read_text("utf-8") for path in Path(folder).rglob("*.*")]
    return {word for word in ("flu ", "clinic", "office", "registrar") if any(word in text for text in texts)}


def test_reasons_and_the_report_are_written_only_when_asked_for(cli, bad_week):
    cli("export", "-o", "site", "--with-reasons", "--with-report")
    assert told("site") == {"flu ", "office"}
    assert Path("site/report.html").exists()
    cli("export", "-o", "site")
    assert not told("site")
    assert not Path("site/report.html").exists()


@pytest.mark.parametrize("flags", [(), ("--students",)])
def test_students_are_named_only_when_asked_for(cli, flags):
    edition = electives()
    publish(database(), store_run(database(), edition.term, edition.timetable), "start")
    for form in ("html", "ics", "xlsx"):
        cli("export", "--format", form, "-o", f"out.{form}", *flags)
    for folder in ("out.html", "out.ics"):
        assert any(XENIA in path.read_text("utf-8") for path in Path(folder).rglob("*.*")) == bool(flags)
    assert ("Students" in load_workbook("out.xlsx")) == bool(flags)


def test_a_days_sheet_is_one_file(cli, bad_week):
    assert cli(*SHEET, "--date", "2027-02-16", "--json").json["path"] == "sheet.html"
    assert "Cancelled" in Path("sheet.html").read_text("utf-8")


def test_bad_flags_are_refused_and_nothing_is_written(cli, bad_week):
    refusals = [
        ((*SHEET, "--date", "soon"), "--date"),
        ((*SHEET, "--date", "2028-01-01"), "outside the term"),
        ((*SHEET, "--date", "2027-02-16", "--run", 2), "not the published one"),
        ((*SHEET, "--with-report"), "--with-report is for --format html"),
        (("export", "-o", "sheet.html", "--date", "2027-02-16"), "--date is for --format changes"),
        (("export", "-o", "sheet.xlsx", "--with-reasons"), "--with-reasons is for"),
        (("export", "-o", "sheet.csv", "--students"), "--students is for"),
    ]
    for arguments, message in refusals:
        assert message in cli(*arguments, status=2).err
    assert not list(Path().glob("sheet*"))
