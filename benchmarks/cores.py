"""What a second core buys: python -m benchmarks.cores PART...

Runs with two workers have the machine to themselves, and so do the institute's runs with one.
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import log
from pathlib import Path
from statistics import mean

from benchmarks.data_folder import DataFolder, add_data_option
from benchmarks.itc import COMPETITION
from pipeline import api

SEEDS = (11, 12, 13)


def cost(path: Path, workers: int, seconds: float, seed: int) -> float:
    winner = api.solve(api.read(path), api.Settings(seconds=seconds, workers=workers, seed=seed)).winner
    if not (winner and winner.score.complete):
        raise SystemExit(f"{path.name} is incomplete after {seconds} s, so costs don't compare.")
    return winner.score.cost


def competition(data: DataFolder) -> None:
    """The sum over comp01-comp21: two workers for 15 s, and one for 30 s."""
    paths, sums = [data.find(f"cbctt/{name}") for name in COMPETITION], []
    for seed in SEEDS:
        with ProcessPoolExecutor(2) as pool:
            one = sum(pool.map(partial(cost, workers=1, seconds=30, seed=seed), paths))
        sums.append((one, sum(cost(path, 2, 15, seed) for path in paths)))
        print("seed {}: one worker {:.0f}, two {:.0f}".format(seed, *sums[-1]), flush=True)
    one, two = map(mean, zip(*sums, strict=True))
    print(f"mean: one worker {one:.1f}, two {two:.1f}, {two / one - 1:+.2%}")


def institute(data: DataFolder) -> None:
    """How long one worker needs for what two reach in 30 s. Its cost falls as a power of its time."""
    path, runs = data.find("institute/two-week"), ((1, 30), (1, 60), (2, 30))
    costs = []
    for seed in SEEDS:
        costs.append([cost(path, workers, seconds, seed) for workers, seconds in runs])
        print(
            "seed {}: one worker {:.0f} in 30 s and {:.0f} in 60 s, two {:.0f}".format(seed, *costs[-1]),
            flush=True,
        )
    short, long, shared = map(mean, zip(*costs, strict=True))
    factor = 2 ** (log(short / shared) / log(short / long))
    print(f"mean: {short:.0f}, {long:.0f} and {shared:.0f}; two workers are {factor:.2f} times as fast")


PARTS: dict[str, Callable[[DataFolder], None]] = {part.__name__: part for part in (competition, institute)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cores", description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    add_data_option(parser)
    options = parser.parse_args()
    for name in options.parts:
        PARTS[name](options.data)


if __name__ == "__main__":
    main()
