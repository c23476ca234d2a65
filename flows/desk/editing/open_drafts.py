"""The drafts that the desk has open. The database has the truth; an editor in memory follows it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from threading import Lock

from flows.desk.editing.weeks import Weeks
from flows.desk.visit import Visit
from flows.run import records
from pipeline.db import drafts
from pipeline.db.database import Database
from pipeline.db.history.results import finish_run
from pipeline.db.history.runs import pins_of, start_run
from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey, Draft, Edit, StaleDraftError
from pipeline.model.errors import ClashError
from pipeline.model.settings import Candidate, Settings
from pipeline.model.timetable import Finding
from pipeline.scoring.score import score

_KEPT_OPEN = 3
_opening = Lock()


class OpenDraft:
    """Use it through `opened`, which takes its lock."""

    def __init__(self, db: Database, run: int) -> None:
        self.db, self.run = db, records.run_with_timetable(db, run)
        self.term, timetable = records.timetable_of(db, run)
        self.editor = Editor(self.term, timetable, pins_of(db, run))
        self.draft = Draft(run)
        self.lock = Lock()

    @cached_property
    def weeks(self) -> Weeks:
        return Weeks(self.editor)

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
        finish_run(self.db, saved, verified, [_left_in_tray(key) for key in verified.score.missing])
        with suppress(StaleDraftError):  # another desk has gone on from it meanwhile, and keeps its work
            self.wind_to(0, by)
        return saved


def _left_in_tray(key: ClassKey) -> Finding:
    return Finding(
        "unplaced", "blocked", f'Class {key[1] + 1} of "{key[0]}" is not in the timetable.', key[:1]
    )


_open = lru_cache(_KEPT_OPEN)(OpenDraft)


@contextmanager
def opened(visit: Visit, run: int, version: int | None = None) -> Iterator[OpenDraft]:
    """A run's draft as it stands, for this request alone. Raises ClashError unless it is at `version`."""
    with _opening:
        work = _open(visit.db, run)
    with work.lock:
        try:
            work.catch_up()
            if version not in (None, work.draft.version):
                raise StaleDraftError(work.draft)
            yield work
        except StaleDraftError as stale:
            raise ClashError(visit.t("edit.stale", name=stale.draft.changed_by or "?")) from None
