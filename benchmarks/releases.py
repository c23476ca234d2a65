"""This checkout's search beside another's, on the same seed and moves: python -m benchmarks.releases --help

It says whether the timetables are the same, and compares moves a second. The two take turns, on one core.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.data_folder import ROOT, add_data_option
from benchmarks.fet import EXAMPLES

# Run in each checkout, so it must work with every release.
_SOLVE = """
import dataclasses, hashlib, json, sys
from pipeline import api
term = api.read(sys.argv[1], warn=lambda message: None)
if hasattr(term, "defaults_edition"):  # the default costs that every release has
    term = dataclasses.replace(term, defaults_edition=1)
winner = api.solve(term, api.Settings(moves=int(sys.argv[2]), seed=1, workers=1)).winner
rows = hashlib.sha256(repr([tuple(row) for row in winner.timetable]).encode()).hexdigest()
print(json.dumps({"rows": rows, "cost": winner.score.cost, "speed": winner.moves / winner.seconds}))
"""


def solve(checkout: Path, instance: Path, moves: int) -> dict[str, Any]:
    line = [sys.executable, "-c", _SOLVE, str(instance.resolve()), str(moves)]
    return json.loads(subprocess.run(line, cwd=checkout, stdout=subprocess.PIPE, check=True).stdout)


def compare(other: Path, instance: Path, moves: int, rounds: int) -> str:
    """A row of the table."""
    pairs = [(solve(ROOT, instance, moves), solve(other, instance, moves)) for _ in range(rounds)]
    ours, theirs = pairs[0]
    speed = median(here["speed"] for here, _ in pairs) / 1e6
    ratio = median(here["speed"] / there["speed"] for here, there in pairs)
    same = "same" if ours["rows"] == theirs["rows"] else f"cost {ours['cost']:g} against {theirs['cost']:g}"
    return f"| {instance.name} | {same} | {speed:.2f} | {ratio:.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.releases", description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout of the other release")
    parser.add_argument("instances", type=Path, nargs="*", help="by default, five of different kinds")
    parser.add_argument("--moves", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    add_data_option(parser)
    options = parser.parse_args()
    if not (options.other / "pipeline" / "api.py").exists():
        parser.error(f"{options.other} is not a checkout of this project")
    instances = options.instances or [
        options.data.find("cbctt/comp07.ctt"),
        options.other / "pipeline" / "demo",  # which both can read
        options.data.find("institute/two-week"),
        EXAMPLES / "FET-5-official/Brazil/1/Brazil.fet",
        EXAMPLES / "FET-5-official/Hong-Kong/secondary-school-1/Yew-Chung-Intl-School/2008-09-difficult.fet",
    ]
    print("| Instance | Timetable | Million moves a second | Of the other's |\n|---|---|--:|--:|")
    for instance in instances:
        print(compare(options.other, instance, options.moves, options.rounds), flush=True)


if __name__ == "__main__":
    main()
