"""Tens of thousands of students through `timetable run`: python -m benchmarks.students PART...

Each part runs the command in a process of its own, on SQLite, with one worker.
"""

import argparse
import sqlite3
import tempfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from benchmarks.institute import Ran, stages, timetable
from benchmarks.synthetic_session import session
from benchmarks.synthetic_university import FACULTIES, university
from pipeline.formats.tables import write_tables
from pipeline.model.term import Term

UNIVERSITY_SECONDS, SESSION_SECONDS = 230, 45  # of search


def run(term: Term, folder: Path, seconds: float) -> tuple[Ran, Path]:
    name = f"{term.name}-{len(term.students)}"
    write_tables(term, folder / name)
    database = folder / f"{name}.db"
    ran = timetable("run", folder / name, f"--seconds={seconds}", "--workers=1", f"--db=sqlite:///{database}")
    print(
        f"{name}: {ran.answer['status']}, {ran.seconds:.0f} s, {ran.peak:.0f} MB, costs {ran.answer['costs']}"
    )
    return ran, database


def count(database: Path, query: str) -> int:
    with closing(sqlite3.connect(database)) as connection:
        return int(connection.execute(query).fetchone()[0])


def electives(folder: Path) -> None:
    """The synthetic university at a tenth of its size and in full, with a search in proportion."""
    figures = []
    for faculties in (FACULTIES // 10, FACULTIES):
        term, _ = university(faculties)
        ran, database = run(term, folder, UNIVERSITY_SECONDS * faculties / FACULTIES)
        clashing = count(database, "SELECT COUNT(DISTINCT student) FROM v_student_clashes")
        print(f"{clashing} of {len(term.students)} students have a clash", flush=True)
        figures.append(stages(database, ran))
    for stage, (seconds, size) in figures[0].items():
        more, larger = figures[1][stage]
        print(f"| {stage} | {seconds:.2f} | {more:.1f} | {more / seconds:.1f} | {size:.0f} | {larger:.0f} |")


def exams(folder: Path) -> None:
    """The synthetic exam session."""
    ran, database = run(session(), folder, SESSION_SECONDS)
    split = count(database, "SELECT COUNT(*) FROM (SELECT 1 FROM v_exams GROUP BY exam HAVING COUNT(*) > 1)")
    print(
        f"{split} exams are split;",
        ", ".join(f"{name} {one:.1f} s" for name, (one, _) in stages(database, ran).items()),
    )


PARTS: dict[str, Callable[[Path], None]] = {"electives": electives, "exams": exams}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.students", description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    for name in parser.parse_args().parts:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
