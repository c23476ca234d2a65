"""The desk's editor on a large term, through a real `timetable web`: python -m benchmarks.desk --help

Each round opens the weeks of a random class's group and teacher, picks the class up, asks to make room at one
of its blocked starts, and drops it: at a free start, or else by a chain. The edits pile up in one draft.
"""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from re import findall
from statistics import median
from typing import Any

import httpx
import psutil

from benchmarks.bad_fortnight import Office
from benchmarks.data_folder import ROOT, add_data_option
from pipeline import api
from pipeline.model.classes import classes_of
from pipeline.model.term import Term

TARGETS = {"A week's page": 500, "All starts of a class": 100, "Make room": 2000, "A drop": 100}  # ms


class Clerk:
    """Sends the requests that the page sends, and keeps their times and the desk's."""

    def __init__(self, client: httpx.Client, desk: psutil.Process, run: int) -> None:
        self.client, self.desk, self.editor = client, desk, f"/edit/{run}"
        self.version = 0
        self.waits: dict[str, list[float]] = defaultdict(list)
        self.work: dict[str, list[float]] = defaultdict(list)  # the desk's processor time
        self.memory = 0
        self.chains: Counter[int] = Counter()  # by the other classes in the best; -1 where none was found

    def ask(self, what: str, path: str, query: dict[str, Any], change: Any = None) -> httpx.Response:
        spent, began = sum(self.desk.cpu_times()[:2]), time.perf_counter()
        answer = self.client.request(
            "POST" if change else "GET", self.editor + path, params=query, json=change
        )
        self.waits[what].append(1000 * (time.perf_counter() - began))
        self.work[what].append(1000 * (sum(self.desk.cpu_times()[:2]) - spent))
        self.memory = max(self.memory, self.desk.memory_info().rss)
        return answer.raise_for_status()

    def move(self, assignment: str, id: str, rng: random.Random) -> None:
        weeks = {"assignment": assignment}
        self.ask("A week's page", "", weeks)
        answer = self.ask("All starts of a class", "/starts", weeks | {"id": id, "version": self.version})
        starts = answer.json()["starts"]["*"]
        edits = [("move", [one["place"]]) for one in starts if one["state"] == "open"]
        absent = "Unavailable"  # no chain can help there, and the answer is instant
        blocked = [
            one
            for one in starts
            if one["obstacles"] and absent not in (what for what, *_ in one["obstacles"])
        ]
        if blocked:
            chains = self.make_room(rng.choice(blocked)["place"])
            edits = edits or [("make_room", places) for places in chains]
        if edits:
            action, places = rng.choice(edits)
            self.ask(
                "A drop", "/change", weeks, {"action": action, "places": places, "version": self.version}
            )
            self.version += 1

    def make_room(self, place: dict[str, Any]) -> list[Any]:
        query = {name: place[name] for name in ("id", "day", "period", "weeks", "room")}
        html = self.ask("Make room", "/remedies", query | {"version": self.version}).json()["html"]
        offers = findall(r"""class="offer (?:swap|chain)"[^>]*? data-places='([^']*)'""", html)
        chains = [json.loads(unescape(places)) for places in offers]
        self.chains[min(map(len, chains), default=0) - 1] += 1
        return chains


@contextmanager
def desk_on(database: str, run: int) -> Iterator[Clerk]:
    line = [sys.executable, "-m", "flows.cli", "web", "--port", "0", "--no-browser", "--db", database]
    with subprocess.Popen(line, cwd=ROOT, stdout=subprocess.PIPE, text=True) as desk:
        try:
            printed = desk.stdout.readline().split()[-1] if desk.stdout else ""
            url = printed.rpartition("/")[0]
            with httpx.Client(base_url=url, headers={"Origin": url}, timeout=120, trust_env=False) as client:
                client.get(printed)
                yield Clerk(client, psutil.Process(desk.pid), run)
        finally:
            desk.terminate()


def play(clerk: Clerk, term: Term, rounds: int) -> None:
    rng, index = random.Random(0), {row.name: i for i, row in enumerate(term.assignments)}
    clerk.ask("Opening the run, once", "", {})
    for one in rng.choices(classes_of(term), k=rounds):
        clerk.move(one.assignment.name, f"{index[one.assignment.name]}-{one.number}", rng)


def percentile(values: list[float], share: float = 0.95) -> float:
    return sorted(values)[math.ceil(share * len(values)) - 1]


def report(clerk: Clerk) -> None:
    print("| Request | Times | Median, ms | 95%, ms | Slowest, ms | 95%, processor | Target |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for what, waits in clerk.waits.items():
        figures = (len(waits), median(waits), percentile(waits), max(waits), percentile(clerk.work[what]))
        print(f"| {what} | {' | '.join(f'{one:.0f}' for one in figures)} | {TARGETS.get(what, '')} |")
    found = {others: times for others, times in sorted(clerk.chains.items()) if others >= 0}
    print(f"Room was made at {sum(found.values())} of {clerk.chains.total()} starts. Others moved: {found}")
    print(f"The desk's memory reached {clerk.memory / 2**20:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.desk", description=__doc__)
    parser.add_argument("--rounds", type=int, default=200)
    parser.add_argument("--timetable", type=Path, help="of the term; if the file is not there, it is made")
    parser.add_argument("--db", help="an empty database; by default a temporary SQLite file")
    add_data_option(parser)
    options = parser.parse_args()
    source = options.data.find("institute/two-week").resolve()
    term = api.read(source)
    with tempfile.TemporaryDirectory() as folder:
        timetable = (options.timetable or Path(folder, "timetable.csv")).resolve()
        if not timetable.exists():
            api.write(term, api.solve(term, api.Settings(seconds=30, workers=1)).timetable, timetable)
        database = options.db or str(Path(folder, "timetable.db"))
        with desk_on(database, Office(database)("import", source, "--timetable", timetable)["run"]) as clerk:
            play(clerk, term, options.rounds)
    report(clerk)


if __name__ == "__main__":
    main()
