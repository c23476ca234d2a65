"""The meetings of a published exam session."""

import pytest

from flows.run.current_database import database
from pipeline.model.errors import InputError
from pipeline.semester import decisions
from pipeline.semester.republishing import split_session
from pipeline.semester.rescheduling import reschedule
from tests.support.exam_editions import ALG_LATER, HELD, JUNE, published_session
from tests.support.semesters import do
from tests.support.sessions import date
from tests.support.stored_runs import store_run


@pytest.fixture
def semester():
    return published_session((None, HELD)).semester


def test_exams_that_share_a_room_do_not_clash(semester):
    meetings = semester.meetings(of=("room", "R40"))
    assert [(one.assignment, one.date, one.status) for one in meetings] == [
        ("ALG", date(0), "planned"),
        ("BIO", date(2), "planned"),
        ("CHE", date(2), "planned"),
    ]
    assert not any(any(semester.obstacles(one)) for one in meetings)


@pytest.mark.parametrize(
    ("kind", "name", "hit"),
    [
        ("teacher", "Cole", ["BIO"]),
        ("teacher", "Ives", ["ALG", "BIO", "CHE"]),  # an invigilator
        ("room", "R37", ["ALG", "ART"]),  # the second room of one
        ("group", "A/1", ["ALG", "BIO", "ART"]),  # one of its students is enrolled in the last
        ("group", "A/2", ["ALG"]),
    ],
)
def test_an_absence_hits_the_exams_that_need_whoever_is_away(semester, kind, name, hit):
    do(semester, decisions.absent, kind, name, date(0), date(7))
    assert [one.assignment for one in semester.hit_meetings(of=(kind, name))] == hit


@pytest.mark.parametrize(
    "attempt",
    [
        lambda semester: decisions.cancel(semester, "ALG/1/w1"),
        lambda semester: decisions.alter(semester, "ALG/1/w1", period=1),
        lambda semester: decisions.book(semester, "Talk", date(0), 1),
        lambda semester: reschedule(semester, date(0)),
    ],
)
def test_one_meeting_of_a_session_is_not_changed_alone(semester, attempt):
    with pytest.raises(InputError, match=r"is an exam session.*run --keep"):
        attempt(semester)


def test_a_republication_in_mid_session_names_the_exams_held_twice_or_never():
    assert split_session(published_session((None, HELD), (date(1), ALG_LATER)).semester) == (["ALG"], [])
    assert split_session(published_session((None, ALG_LATER), (date(1), HELD)).semester) == ([], ["ALG"])


def test_the_commands_on_a_published_session(cli):
    cli("publish", store_run(database(), JUNE, HELD), "--from", "start", "--force")
    said = cli("absent", "teacher", "Judd", "--from", "2027-06-07").out
    assert "09:00-11:00" in said
    assert "run --keep" in said
    (hit,) = cli("meetings", "--hit", "--json").json["meetings"]
    assert (hit["assignment"], hit["end"], hit["invigilators"]) == ("ALG", "11:00", ["Ives", "Judd"])
    assert "Judd" in cli("changes").out
    assert "is an exam session" in cli("suggest", hit["meeting"], status=2).err
    cli("undo", 1)
    assert cli("meetings", "--hit", "--json").json["meetings"] == []
