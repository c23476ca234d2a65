"""The drafts that the desk has open. The database has the truth; an editor in memory follows it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property, lru_cache
from http import HTTPStatus
from threading import Lock
from typing import Any, TypeVar

from fastapi import HTTPException

from flows.desk.editing.weeks import Weeks
from flows.desk.visit import Visit
from flows.run import records
from flows.run.outcome import unplaced_findings
from pipeline.db import drafts
from pipeline.db.database import Database
from pipeline.db.history.results import finish_run
from pipeline.db.history.runs import Run, list_runs, pins_of, start_run
from pipeline.editing.editor import Editor
from pipeline.editing.edits import Draft, Edit, StaleDraftError
from pipeline.editing.session_editor import SessionEditor
from pipeline.model.errors import ClashError
from pipeline.model.settings import Candidate, Settings
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.placement.exams.invigilation import with_invigilators
from pipeline.scoring.score import score

_KEPT_OPEN = 3
_opening = Lock()


class OpenRun:
    """A run's draft, of a term or of an exam session. Use it through `opened`, which takes its lock."""

    editor: Editor | SessionEditor

    def __init__(self, db: Database, run: Run, term: Term) -> None:
        self.db, self.run, self.term = db, run, term
        self.draft = Draft(run.id)
        self.lock = Lock()

    def catch_up(self) -> None:
        """With whatever has been stored, by this process or another."""
        if drafts.draft_version(self.db, self.run.id) != self.draft.version:
            self._follow(drafts.load_draft(self.db, self.run.id))

    def _follow(self, draft: Draft) -> None:
        self.editor.follow(draft.in_force)
        self.draft = draft

    def add(self, edit: Edit, by: str) -> None:
        """Store an edit, and make it."""
        self._follow(drafts.add_edit(self.db, self.draft, edit._replace(made_by=by)))

    def wind_to(self, applied: int, by: str) -> None:
        """Undo or redo, until so many edits are in force."""
        self._follow(drafts.wind_to(self.db, self.draft, applied, by))

    def save(self, by: str) -> int:
        """Store the draft as a run, verified by the reference scorer, and give its number.

        Only then are its edits undone, so that the old run shows as it was made; they can still be redone.
        """
        timetable = self.editor.timetable
        verified = Candidate(
            0, timetable, score(self.term, timetable), records.IMPORTED, moves=0, seconds=0.0
        )
        settings = Settings(candidates=1, workers=1)
        saved = start_run(
            self.db, self.run.snapshot, settings, draft=self.draft, pins=sorted(self.editor.pins)
        )
        finish_run(self.db, saved, verified, unplaced_findings(self.term, verified.score))
        with suppress(StaleDraftError):  # another desk has gone on from it meanwhile, and keeps its work
            self.wind_to(0, by)
        return saved


class OpenDraft(OpenRun):
    """That of a term."""

    editor: Editor

    def __init__(self, db: Database, run: Run, term: Term, timetable: Timetable) -> None:
        super().__init__(db, run, term)
        self.editor = Editor(term, timetable, pins_of(db, run.id))

    @cached_property
    def weeks(self) -> Weeks:
        return Weeks(self.editor)


class OpenSession(OpenRun):
    """That of an exam session."""

    editor: SessionEditor

    def __init__(self, db: Database, run: Run, term: Term, timetable: Timetable) -> None:
        super().__init__(db, run, term)
        self.editor = SessionEditor(term, timetable, with_invigilators)


Work = TypeVar("Work", bound=OpenRun)


@lru_cache(_KEPT_OPEN)
def _open(db: Database, run: int) -> OpenRun:
    found, (term, timetable) = records.run_with_timetable(db, run), records.timetable_of(db, run)
    return (OpenSession if term.is_session else OpenDraft)(db, found, term, timetable)


def opened(visit: Visit, run: int, version: int | None = None) -> AbstractContextManager[OpenDraft]:
    """`opened_as`, for a term."""
    return opened_as(OpenDraft, visit, run, version)


@contextmanager
def opened_as(kind: type[Work], visit: Visit, run: int, version: int | None = None) -> Iterator[Work]:
    """A run's draft as it stands, for this request alone. Raises ClashError unless it is at `version`."""
    with _opening:
        work = _open(visit.db, run)
    if not isinstance(work, kind):
        raise HTTPException(HTTPStatus.NOT_FOUND)
    with work.lock:
        try:
            work.catch_up()
            if version not in (None, work.draft.version):
                raise StaleDraftError(work.draft)
            yield work
        except StaleDraftError as stale:
            raise ClashError(visit.t("edit.stale", name=stale.draft.changed_by or "?")) from None


def related_drafts(visit: Visit, work: OpenRun) -> dict[str, Any]:
    """For an editor's page: its term's other unsaved drafts, and the runs that were saved from this one."""
    runs = list_runs(visit.db, work.run.term)
    others = {one.id for one in runs} - {work.run.id}
    return {
        "other_drafts": [one for one in drafts.unsaved_drafts(visit.db) if one.run in others],
        "saved_as": [one for one in runs if one.edited_from == work.run.id],
    }
