"""Our scorer and search against FET, on small random files of its rarer types: python -m benchmarks.fet_types

For each file that FET solves, we must accept its timetable, and complete one of our own. FET then judges
ours, and some that are a few moves from it: it must accept those that we call valid, and no other. It must
also accept ours as we export it.

Given a locked timetable that breaks a constraint, `fet-cl` never ends, and the judge waits a minute for it.
As it accepts one in a hundredth of a second, not ending within `--patience` is taken as its refusal.
"""

import argparse
import runpy
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path
from random import Random
from xml.etree import ElementTree

from benchmarks.data_folder import add_data_option
from benchmarks.fet import JUDGE
from benchmarks.synthetic_fet import TYPES, write_random_file
from pipeline.formats.fet import read_activities, write_activities, write_fet
from pipeline.formats.inputs import read_term
from pipeline.matrices.extract import extract
from pipeline.model.settings import Settings
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.placement.placer import Placer
from pipeline.scoring.score import Scorer

MOVES = 200_000  # of our search
STEPS = 100  # of the walk that looks for valid and broken timetables, for each one that is wanted
SEEDS = 1000  # tried for one type at most
AGREEMENTS = ("files", "accepted", "refused")


class Referee:
    """FET, and the judge that asks it. `patience` is in seconds of processor time."""

    def __init__(self, judge: Path, folder: Path, patience: float) -> None:
        self.judge, self.folder, self.patience = runpy.run_path(str(judge)), folder, patience

    def solve(self, problem: Path) -> tuple[Path | None, bool]:
        """FET's timetable if it finds one, and whether it ended by itself."""
        command = ["fet-cl", f"--inputfile={problem}", f"--outputdir={self.folder}"]
        command += [f"--writetimetables{kind}=false" for kind in self.judge["UNWRITTEN"]]
        command += [f"--randomseeds{part}=1" for part in (10, 11, 12, 20, 21, 22)]
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            errors="replace",
            preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, self.patience),
        )
        if "unrecognized" in done.stdout:
            raise RuntimeError(f"FET cannot read {problem}: {done.stdout}")
        timetable = self.folder / "timetables" / problem.stem / f"{problem.stem}_activities.xml"
        return timetable if "successful" in done.stdout else None, done.returncode != -signal.SIGPROF

    def accepts(self, problem: Path, term: Term, timetable: Timetable) -> bool:
        """The judge's verdict, where FET ends at all."""
        solution, locked = self.folder / "solution.xml", self.folder / "locked.fet"
        write_activities(term, timetable, solution)
        root = ElementTree.parse(problem).getroot()
        root = self.judge["locked"](root, self.judge["read_solution"](solution), keep_soft=True)
        ElementTree.ElementTree(root).write(locked, encoding="UTF-8", xml_declaration=True)
        _, has_ended = self.solve(locked)
        return has_ended and self.judge["judge"](problem, solution)["valid"]


def walk(term: Term, timetable: Timetable, rng: Random, steps: int) -> Iterator[tuple[Timetable, bool]]:
    """Move one class at a time among valid timetables.

    Gives each step, and each try that breaks the file's one constraint alone, with whether it is valid.
    """
    scorer = Scorer(term)
    tested = {rule.rule for rule in term.rules} - {"preferred_rooms"}
    rooms = {rule.names[0]: rule.rooms for rule in term.rules if rule.rule == "preferred_rooms"}
    slots = list(product(range(len(term.days)), range(len(term.periods))))
    for _ in range(steps):
        at, (day, period) = rng.randrange(len(timetable)), rng.choice(slots)
        moved = timetable[at]._replace(day=day, period=period)
        if moved.room:
            room = term.room[rng.choice(rooms[moved.assignment])]
            moved = moved._replace(room=room.name, parts=tuple(map(rng.choice, room.parts)))
        tried = (*timetable[:at], moved, *timetable[at + 1 :])
        broken = {violation.rule for violation in scorer.hard_violations(tried)}
        if broken <= tested:
            yield tried, not broken
        if not broken:
            timetable = tried


def compare(referee: Referee, name: str, seed: int, each: int) -> Counter[str]:
    """What happened on one random file, with up to `each` valid timetables and as many broken ones.

    Any outcome but the `AGREEMENTS` is a fault. A file that FET does not solve has none.
    """
    rng, problem = Random(f"{name} {seed}"), referee.folder / "random.fet"
    write_random_file(problem, name, rng)
    theirs, _ = referee.solve(problem)
    if theirs is None:
        return Counter()
    term, outcomes = read_term(problem, warn=lambda remark: None), Counter(["files"])
    if not Scorer(term).score(read_activities(term, theirs)).complete:
        outcomes[f"seed {seed}: we refuse FET's timetable"] += 1
    ours = Placer(extract(term), Settings(workers=1, moves=MOVES, first=True)).place(0)
    if not ours.score.complete:
        return outcomes + Counter([f"seed {seed}: our search does not complete it"])
    write_fet(term, ours.timetable, exported := referee.folder / "exported.fet")
    if referee.solve(exported)[0] is None:
        outcomes[f"seed {seed}: FET refuses our export"] += 1
    tries = list(walk(term, ours.timetable, rng, STEPS * each))
    valid = [ours.timetable, *(timetable for timetable, is_valid in tries if is_valid)]
    broken = [timetable for timetable, is_valid in tries if not is_valid]
    for timetable in [valid[0], *rng.sample(valid, min(each - 1, len(valid)))]:
        is_accepted = referee.accepts(problem, term, timetable)
        outcomes["accepted" if is_accepted else f"seed {seed}: FET refuses a valid timetable"] += 1
    for timetable in rng.sample(broken, min(each, len(broken))):
        is_accepted = referee.accepts(problem, term, timetable)
        outcomes[f"seed {seed}: FET accepts a broken timetable" if is_accepted else "refused"] += 1
    return outcomes


def comparisons(referee: Referee, name: str, each: int, first_seed: int = 0) -> Iterator[Counter[str]]:
    """Those of the files that FET solves, seed after seed."""
    return filter(
        None, (compare(referee, name, seed, each) for seed in range(first_seed, first_seed + SEEDS))
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fet_types", description=__doc__)
    parser.add_argument("only", nargs="*", metavar="TEXT", help="only types with one of these in their name")
    parser.add_argument("--files", type=int, default=10, help="for each type")
    parser.add_argument("--each", type=int, default=3, help="valid timetables for each file, and broken ones")
    parser.add_argument("--seed", type=int, default=100, help="of the first file")
    parser.add_argument("--patience", type=float, default=0.1, help="FET's seconds of processor time")
    add_data_option(parser)
    options = parser.parse_args()
    if not shutil.which("fet-cl"):
        parser.error("this needs Debian's fet")
    total: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        referee = Referee(options.data.find(JUDGE), Path(folder), options.patience)
        for name in (name for name in TYPES if any(text in name for text in options.only or [""])):
            files = islice(comparisons(referee, name, options.each, options.seed), options.files)
            outcomes = sum(files, Counter[str]())
            print(f"{name:46}", ", ".join(f"{what} {times}" for what, times in outcomes.items()), flush=True)
            total += outcomes
    faults = sum(times for what, times in total.items() if what not in AGREEMENTS)
    print(*(f"{total[what]} {what}," for what in AGREEMENTS), f"{faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
