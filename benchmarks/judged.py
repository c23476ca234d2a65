"""ITC-2007's enrolment and exam instances, before their judges: python -m benchmarks.judged --help

Each run has one core. Its solution goes to the track's independent judge, and to `timetable score`.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.data_folder import DataFolder, add_data_option
from benchmarks.institute import timetable
from pipeline.model.settings import available_cores

TRACKS = {"enrolment": (".tim.gz", "enrolment-judge"), "exams": (".exam.gz", "exam-judge")}
JUDGED_AS = {"lunch_break": "last_period", "max_periods_in_a_row": "three_in_a_row"}


class Judged(NamedTuple):
    hard: int
    cost: int
    agrees: bool  # whether `score` gives the same, part by part


def measure(data: DataFolder, track: str, options: argparse.Namespace, name: str) -> Judged:
    suffix, judge = TRACKS[track]
    instance = data.find(f"{track}/{name}{suffix}")
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "out.sln")
        search = (f"--seconds={options.seconds}", f"--seed={options.seed}", "--workers=1")
        timetable("solve", instance, "-o", solution, *search)
        command = [sys.executable, str(data.find(f"../tools/{judge}")), str(instance), str(solution)]
        verdict = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
        ours = timetable("score", instance, solution).answer
    costs = {JUDGED_AS.get(rule, rule): cost for rule, cost in ours["costs"].items() if cost}
    is_alike = costs == {rule: cost for rule, cost in verdict["costs"].items() if cost}
    return Judged(
        verdict["hard"], verdict["cost"], is_alike and (ours["status"] == "complete") == (not verdict["hard"])
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.judged", description=__doc__)
    parser.add_argument("track", choices=TRACKS)
    parser.add_argument(
        "only", nargs="*", metavar="TEXT", help="only instances whose name ends in one of these"
    )
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=available_cores(), help="processes at once")
    add_data_option(parser)
    options = parser.parse_args()
    with options.data.find(f"{options.track}/baseline.csv").open(encoding="utf-8") as stream:
        rows = [
            row for row in csv.DictReader(stream) if row["instance"].endswith(tuple(options.only or [""]))
        ]
    print("| Instance | Ours | Hard | `score` agrees | CPSolver | Best known |")
    results = []
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = pool.map(
            partial(measure, options.data, options.track, options), [row["instance"] for row in rows]
        )
        for row, result in zip(rows, runs, strict=True):
            results.append(result)
            cells = (
                row["instance"],
                result.cost,
                result.hard,
                result.agrees,
                row["cpsolver_60s"],
                row.get("best_known", ""),
            )
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    print("Sum:", sum(result.cost for result in results))
    if rows and "best_known" in rows[0]:
        ratios = (result.cost / int(row["best_known"]) for row, result in zip(rows, results, strict=True))
        print(f"Mean ratio to the best known: {mean(ratios):.3f}")


if __name__ == "__main__":
    main()
