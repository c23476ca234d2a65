"""An upload between its arrival and its import: what it reads as, with the answers given so far."""

import os
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import NamedTuple

from flows.run.source_edits import stored_term
from flows.run.sources import read_source
from pipeline.db.database import Database
from pipeline.formats.load_sheet import Answer, NoClassesError, Question, Report, convert
from pipeline.formats.load_sheet.mapping import MAPPING_FILE
from pipeline.formats.load_sheet.output_folder import FROM_THE_SHEET
from pipeline.formats.sheets import TEXT_SUFFIXES
from pipeline.formats.tables.finding import table_named
from pipeline.formats.tables.session_definitions import layouts_for
from pipeline.formats.tables.writing import grids_of, write_grids
from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.term import Term


class Step(NamedTuple):
    """All that has been said about a load sheet, after one more answer or correction."""

    mapping: str = ""
    answers: tuple[Answer, ...] = ()


@dataclass
class Reading:
    """What an upload comes to. It has a term unless it has problems."""

    base: Term | None  # the stored term that gave whichever tables the upload lacks
    term: Term | None = None
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    report: Report | None = None
    questions: tuple[Question, ...] = ()
    mapping: str = ""


class Upload:
    """Its files lie in a temporary folder, which goes when it does."""

    def __init__(self, is_load_sheet: bool, name: str | None, skip_unsupported: bool) -> None:
        self.is_load_sheet, self.name, self.skip_unsupported = is_load_sheet, name, skip_unsupported
        self.scratch = TemporaryDirectory(prefix="timetable-upload-")
        self.folder = Path(self.scratch.name)
        self.files: list[Path] = []
        self.notes: list[str] = []  # on a drafted exam session: what to check
        self.steps = [Step()]
        self.lock = Lock()
        self._last: tuple[Step, Reading] | None = None

    def reading(self, db: Database) -> Reading:
        """It is read again only after a step, or a change to the stored term."""
        base, step = stored_term(db, self.name) if self.name else None, self.steps[-1]
        if not (self._last and self._last[0] == step and self._last[1].base == base):
            self._last = step, self._read(base, step)
        return self._last[1]

    def _read(self, base: Term | None, step: Step) -> Reading:
        reading, tables = Reading(base), self.folder / "tables"
        shutil.rmtree(tables, ignore_errors=True)
        tables.mkdir()
        try:
            source = (
                self._converted(reading, step, tables) if self.is_load_sheet else self._gathered(base, tables)
            )
            reading.term = read_source(source, self.name, self.skip_unsupported, reading.warnings.append)
        except NoClassesError as refusal:
            reading.questions = refusal.questions
            reading.problems = [f"{self.files[0].name}: found no classes"]
        except InputError as error:
            reading.problems = list(error.problems)
        written = tables / MAPPING_FILE
        reading.mapping = written.read_text("utf-8") if written.exists() else step.mapping
        problems, warnings = (list(map(self._plain, own)) for own in (reading.problems, reading.warnings))
        return replace(reading, problems=problems, warnings=warnings)

    def _plain(self, message: str) -> str:
        """Without our own folders, which mean nothing to the user."""
        tables, names = self.folder / "tables", ", ".join(file.name for file in self.files)
        for folder in (tables, self.files[0].parent):
            message = message.replace(f"{folder}{os.sep}", "")
        return message.replace(str(tables), names)

    def _converted(self, reading: Reading, step: Step, tables: Path) -> Path:
        """The stored term keeps all that a load sheet does not say: its dates, rooms, absences and rules."""
        if reading.base and reading.base.is_session:
            raise InputError(f"{shown(reading.base.name)} is an exam session: give a load sheet another name")
        stored = grids_of(reading.base) if reading.base else {}
        write_grids(
            {name: grid for name, grid in stored.items() if grid[1] and name not in FROM_THE_SHEET}, tables
        )
        mapping = self.folder / MAPPING_FILE
        mapping.write_text(step.mapping, "utf-8")
        reading.report = convert(
            self.files[0], tables, mapping if step.mapping else None, answers=step.answers
        )
        reading.questions = reading.report.questions
        return tables

    def _gathered(self, base: Term | None, tables: Path) -> Path:
        """A whole term, as `import` would read it; or a few tables, with the rest from the stored term."""
        first = self.files[0]
        if len(self.files) == 1 and first.suffix.lower() not in TEXT_SUFFIXES:
            return first
        given = {table for file in self.files if (table := table_named(file.stem.removesuffix(".csv")))}
        is_whole = all(name in given for name, layout in layouts_for(given).items() if layout.required)
        stored = grids_of(base) if base and given and not is_whole else {}
        write_grids({name: grid for name, grid in stored.items() if name not in given}, tables)
        for file in self.files:
            shutil.copy(file, tables)
        return tables
