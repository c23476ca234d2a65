"""What more machines buy: python -m benchmarks.machines [--moves N] [INPUT ...]

A cluster of N threads makes N candidates in the time of one, and they are the candidates that one machine
would make. So this makes them here, with fixed work, and gives the expected cost of the best of N, beside
that of one candidate which searches N times as long. Costs are summed over the inputs, which must be too
small for crews.
"""

import argparse
import statistics
from itertools import combinations
from pathlib import Path

from benchmarks.data_folder import add_data_option
from pipeline import api
from pipeline.model.term import Term

INSTANCES = ("comp02", "comp07", "comp12", "comp21")
THREADS = (1, 2, 4, 8)
SAMPLE = 12  # candidates from which each best of N is drawn
LONG_SAMPLE = 2  # candidates of each longer search


def costs(term: Term, moves: int, candidates: int) -> list[float]:
    made = api.solve(term, api.Settings(moves=moves, candidates=candidates)).candidates
    if not made or not all(one.score.complete for one in made):
        raise SystemExit(f"{term.name}: a candidate is incomplete, so costs don't compare. Raise --moves.")
    return [one.score.cost for one in made]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="*", type=Path, help=f"by default {', '.join(INSTANCES)}")
    add_data_option(parser)
    parser.add_argument("--moves", type=int, default=10_000_000, help="for each candidate")
    arguments = parser.parse_args()
    inputs = arguments.inputs or [arguments.data.find(f"cbctt/{name}.ctt") for name in INSTANCES]
    terms = [api.read(path) for path in inputs]
    samples = [costs(term, arguments.moves, SAMPLE) for term in terms]
    print("| N | Best of N candidates | One candidate, N times as long |\n|--:|--:|--:|")
    for threads in THREADS:
        wide = sum(statistics.mean(map(min, combinations(sample, threads))) for sample in samples)
        longer = (costs(term, arguments.moves * threads, LONG_SAMPLE) for term in terms)
        long = sum(map(statistics.mean, samples if threads == 1 else longer))
        print(f"| {threads} | {wide:.0f} | {long:.0f} |", flush=True)


if __name__ == "__main__":
    main()
