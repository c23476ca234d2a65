"""Terms to try the desk on, and short ways to send it forms and files."""

import datetime
import html
import re
from dataclasses import replace

from pipeline.db.semester.editing import publish
from pipeline.model.term import Room
from tests.support.semesters import at, dated_term
from tests.support.small_terms import lesson
from tests.support.stored_runs import store_run

_TODAY = datetime.date.today()
MONDAY = _TODAY + datetime.timedelta(
    14 - _TODAY.weekday()
)  # the terms begin then: no remedy lies in the past


def physics(name, teacher="Ada", colleague="Ben", group="G1", room="R1", subject="Optics"):
    """One teacher's two lectures, and a colleague who could take them. With a timetable."""
    lecture = replace(lesson(subject, per_week=2, subject=subject), teachers=(teacher,), groups=(group,))
    term = dated_term(
        lecture, colleagues=[(teacher, "Physics"), (colleague, "Physics")], rooms=[Room(room), Room("R2")]
    )
    timetable = (at(subject, 0, 0, room), at(subject, 2, 0, room, number=1))
    return replace(term, name=name, first_day=MONDAY), timetable


def publish_physics(db, name, **names):
    """The number of its run."""
    run = store_run(db, *physics(name, **names))
    publish(db, run, "start")
    return run


def send(desk, path, term, status=200, **fields):
    """A form, as the desk's script sends it. `status` is the one that it must get."""
    reply = desk.client.post(path, params={"term": term} if term else None, data=fields)
    assert reply.status_code == status, reply.text
    return reply.json()


def upload(desk, files, status=200, **fields):
    """`files` are texts or bytes, by name."""
    parts = [("files", (name, content)) for name, content in files.items()]
    reply = desk.client.post("/uploads", files=parts, data=fields)
    assert reply.status_code == status, reply.text
    return reply.json()


def review_of(desk, files, **fields):
    """The path of the page that shows how they were read."""
    return upload(desk, files, **fields)["go"].partition("?")[0]


def text_at(desk, path, term=None, **query):
    """A page's words, without its markup."""
    reply = desk.client.get(path, params=query | ({"term": term} if term else {}), follow_redirects=True)
    assert reply.status_code == 200, reply.text
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", reply.text)).split())


def press(page, name, role="button"):
    """Click it, and wait for the page that follows."""
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()
