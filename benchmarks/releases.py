"""This checkout's search beside another's, on the same seed and moves: python -m benchmarks.releases --help

Both search in the first edition. It says whether the timetables are the same, and compares their speeds.
The two take turns, on one core.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks.data_folder import ROOT, add_data_option
from benchmarks.fet import EXAMPLES

# Run in each checkout, so it must work with every release. It anneals for a turn at each line that it reads.
_SEARCH = """
import dataclasses, hashlib, sys, time
from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.placement.search import Engine, Search
term = api.read(sys.argv[1], warn=lambda message: None)
if hasattr(term, "defaults_edition"):  # the default costs that every release has
    term = dataclasses.replace(term, defaults_edition=1)
engine = Engine(extract(term), (), lambda message: None)
if hasattr(engine, "in_edition"):  # and the search that every release has
    from pipeline.placement.editions import EDITIONS
    engine = engine.in_edition(EDITIONS[1])
search = Search(engine, 1)
while not search.all_placed:
    search.run_chunk(-1)
print(flush=True)
for line in sys.stdin:
    until, began = search.moves + int(sys.argv[2]), time.process_time()
    while search.moves < until and not search.finished:
        search.run_chunk(search.temperatures[int(float(line) * len(search.temperatures))])
    print(time.process_time() - began, flush=True)
print(hashlib.sha256(repr([tuple(row) for row in search.timetable()]).encode()).hexdigest())
"""
TURNS = 100


class Searcher:
    """One checkout's search, in a process of its own."""

    def __init__(self, checkout: Path, instance: Path, moves: int) -> None:
        line = [sys.executable, "-c", _SEARCH, str(instance.resolve()), str(moves // TURNS)]
        self.process = subprocess.Popen(
            line, cwd=checkout, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.seconds = 0.0
        self._answer()

    def _answer(self) -> str:
        assert self.process.stdout is not None
        return str(self.process.stdout.readline())

    def take_turn(self, turn: int) -> None:
        print(turn / TURNS, file=self.process.stdin, flush=True)
        self.seconds += float(self._answer())


def compare(other: Path, instance: Path, moves: int, rounds: int) -> str:
    """A row of the table. The turns are short, so that the machine's changing speed bears on both alike."""
    ratios, timetables = [], set()
    for _ in range(rounds):
        ours, theirs = pair = [Searcher(checkout, instance, moves) for checkout in (ROOT, other)]
        for turn in range(TURNS):
            for searcher in pair[:: 1 if turn % 2 else -1]:
                searcher.take_turn(turn)
        timetables |= {searcher.process.communicate()[0] for searcher in pair}
        ratios.append(theirs.seconds / ours.seconds)
    return f"| {instance.name} | {'same' if len(timetables) == 1 else 'another'} | {median(ratios):.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.releases", description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout of the other release")
    parser.add_argument("instances", type=Path, nargs="*", help="by default, five of different kinds")
    parser.add_argument("--moves", type=int, default=20_000_000)
    parser.add_argument("--rounds", type=int, default=3)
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
    print("| Instance | Timetable | Speed, of the other's |\n|---|---|--:|")
    for instance in instances:
        print(compare(options.other, instance, options.moves, options.rounds), flush=True)


if __name__ == "__main__":
    main()
