"""The paper's size and ten times that: python -m benchmarks.institute PART...

Each part runs the `timetable` command in a process of its own.
"""

import argparse
import gzip
import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from benchmarks import fet
from benchmarks.data_folder import DataFolder, add_data_option
from benchmarks.synthetic import institute
from pipeline.formats.tables import write_tables

GAP_WEIGHTS = {"group_gaps": 20, "teacher_gaps": 5}  # the defaults


class Ran(NamedTuple):
    answer: dict[str, Any]
    seconds: float
    memory: list[tuple[float, float]]  # the time, and MB in the command's process
    peak: float  # MB, with Prefect's server


def timetable(*arguments: object, **environment: str) -> Ran:
    memory, peak, began = [], 0.0, time.perf_counter()
    with tempfile.TemporaryFile() as output:
        command = [str(fet.TIMETABLE), *map(str, arguments), "--json"]
        process = psutil.Popen(
            command, stdout=output, stderr=subprocess.DEVNULL, env=os.environ | environment
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                sizes = [one.memory_info().rss / 1e6 for one in (process, *process.children(recursive=True))]
                memory.append((time.time(), sizes[0]))
                peak = max(peak, sum(sizes))
            time.sleep(0.05)
        output.seek(0)
        return Ran(json.load(output), time.perf_counter() - began, memory, peak)


def summary(ran: Ran) -> str:
    answer = ran.answer
    gaps = ", ".join(
        f"{rule} {answer['costs'].get(rule, 0) / weight:g}" for rule, weight in GAP_WEIGHTS.items()
    )
    return (
        f"{answer['status']}, {answer['placed']} placed, hard {answer['hard']}, {gaps}, "
        f"cost {answer['cost']:.0f}, {ran.seconds:.1f} s, {ran.peak:.0f} MB"
    )


def stages(database: Path, ran: Ran) -> dict[str, tuple[float, float]]:
    """Each stage's seconds, and the most MB that the process had held by its end."""
    with closing(sqlite3.connect(database)) as connection:
        rows = connection.execute(
            "SELECT stage, seconds, finished_at FROM stages ORDER BY position"
        ).fetchall()
    figures, end = {}, time.time()
    for stage, seconds, stored_at in reversed(rows):  # the first stages are stored once the run exists
        end = min(end, datetime.fromisoformat(stored_at).replace(tzinfo=UTC).timestamp() + 1)
        figures[stage] = seconds, max(size for when, size in ran.memory if when <= end)
        end -= seconds
    return dict(reversed(figures.items()))


def strict_file(folder: Path, data: DataFolder) -> Path:
    path = folder / "weekly-strict.fet"
    path.write_bytes(gzip.decompress(data.find("institute/weekly-strict.fet.gz").read_bytes()))
    return path


def cold(folder: Path, data: DataFolder) -> None:
    """A first and a second solve with an empty compile cache."""
    for label in ("cold", "warm"):
        arguments = ("solve", data.find("cbctt/comp01.ctt"), "-o", folder / "out.sol", "--first")
        print(f"{label}: {timetable(*arguments, NUMBA_CACHE_DIR=str(folder / 'cache')).seconds:.1f} s")


def first(folder: Path, data: DataFolder) -> None:
    """The first complete timetable, beside fet-cl's."""
    problem = strict_file(folder, data)
    print("FET:", fet.run_fet(problem, folder, argparse.Namespace(seconds=120, data=data)))
    for seed in range(3):
        ran = timetable(
            "solve", problem, "-o", folder / "out.xml", "--first", "--workers=1", f"--seed={seed}"
        )
        print(f"ours, seed {seed}: {ran.answer['status']}, {ran.seconds:.1f} s")


def strict(folder: Path, data: DataFolder) -> None:
    """Gaps after 60 s on one core, as FET's judge counts them."""
    problem = strict_file(folder, data)
    ran = timetable("solve", problem, "-o", folder / "out.xml", "--seconds=60", "--workers=1")
    print(
        f"weekly-strict: {ran.answer['status']}, {ran.seconds:.1f} s,",
        fet.judge(problem, folder / "out.xml", data),
    )


def two_week(folder: Path, data: DataFolder) -> None:
    """60 s through the database and Prefect."""
    database = folder / "t.db"
    ran = timetable("run", data.find("institute/two-week"), "--seconds=60", f"--db=sqlite:///{database}")
    print("two-week:", summary(ran))
    print(", ".join(f"{stage} {seconds:.1f} s" for stage, (seconds, _) in stages(database, ran).items()))


def paper(folder: Path, data: DataFolder) -> None:
    """The paper's method beside the search."""
    for strategy in ("sequential", "search"):
        options = (f"--strategy={strategy}", "--seconds=20", "--workers=1")
        print(
            f"{strategy}:",
            summary(timetable("solve", data.find("institute/weekly"), "-o", folder / "out.csv", *options)),
        )


def scale(folder: Path, data: DataFolder) -> None:
    """`run --first` on synthetic institutes of one and ten times the size."""
    figures = []
    for times in (1, 10):
        tables, database = folder / f"x{times}", folder / f"x{times}.db"
        write_tables(institute(times, 0)[0], tables)
        ran = timetable("run", tables, "--first", "--workers=1", f"--db=sqlite:///{database}")
        print(f"x{times}:", summary(ran))
        figures.append(stages(database, ran))
    for stage, (seconds, size) in figures[0].items():
        more, larger = figures[1][stage]
        print(f"| {stage} | {seconds:.1f} | {more:.1f} | {more / seconds:.1f} | {size:.0f} | {larger:.0f} |")


PARTS: dict[str, Callable[[Path, DataFolder], None]] = {
    part.__name__.replace("_", "-"): part for part in (cold, first, strict, two_week, paper, scale)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    add_data_option(parser)
    options = parser.parse_args()
    for name in options.parts:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder), options.data)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
