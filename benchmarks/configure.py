"""Look for a better edition of the search, with Optuna: python -m benchmarks.configure --help

A trial is one run on each of half the competition's instances. Its sum is noisy, so the best trial is mostly
a lucky one. The advice is therefore the median of each constant over the best fifth of the trials.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from statistics import mean, median_low
from typing import Any

import optuna
from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution

from benchmarks.data_folder import add_data_option
from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.model.settings import available_cores
from pipeline.placement.editions import EDITIONS, LATEST, Edition
from pipeline.placement.pacing import Budget, paced
from pipeline.placement.search import Engine, Search

TRAINING = (2, 3, 5, 6, 7, 12, 17, 18, 20, 21)
FIRST_SEED = 1000  # other benchmarks stay below
RANGES: dict[str, BaseDistribution] = {
    "hottest": FloatDistribution(0.25, 1.2, log=True),
    "coldest": FloatDistribution(0.06, 0.16, log=True),
    "weight_exponent": FloatDistribution(0.0, 1.4),
    "rooms_priced_below": FloatDistribution(0.17, 0.45, log=True),
    "classes_per_focus": IntDistribution(2, 32, log=True),
    "screened_share": IntDistribution(192, 252),
    "wide_share": IntDistribution(2, 48, log=True),
    "room_swap_share": IntDistribution(10, 120, log=True),
    "longest_kempe_chain": IntDistribution(5, 24, log=True),
    "ejection_chain_share": IntDistribution(1, 40, log=True),
}


@cache
def engine_for(path: Path) -> Engine:
    return Engine(extract(api.read(path)), (), print)


def cost(edition: Edition, seconds: float, seed: int, path: Path) -> float:
    search, began = Search(engine_for(path).in_edition(edition), seed), time.process_time()
    budget = Budget(seconds, lambda: time.process_time() - began)
    for step in paced(search, budget, search.temperatures, first=False):
        search.run_chunk(step)
    unplaced, soft = search.standing
    return float("inf") if unplaced or soft is None else soft


def advice(study: optuna.Study) -> dict[str, Any]:
    best = sorted(study.trials, key=lambda trial: trial.values)[: max(1, len(study.trials) // 5)]
    return {name: round(median_low(trial.params[name] for trial in best), 2) for name in RANGES}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.configure", description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=1.5, help="for each run")
    parser.add_argument("--checks", type=int, default=4, help="fresh seeds on which to compare the advice")
    add_data_option(parser)
    options = parser.parse_args()
    paths = [options.data.find(f"cbctt/comp{number:02}.ctt") for number in TRAINING]
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0, n_startup_trials=30))
    with ProcessPoolExecutor(available_cores()) as pool:

        def total(changes: dict[str, Any], seed: int) -> float:
            edition = replace(EDITIONS[LATEST], **changes)
            return sum(pool.map(partial(cost, edition, options.seconds, FIRST_SEED + seed), paths))

        for seed in range(options.trials):
            trial = study.ask(RANGES)
            study.tell(trial, total(trial.params, seed))
            print(study.trials[-1].value, trial.params, flush=True)
        for name, changes in (("The latest edition", {}), ("The advice", advice(study))):
            sums = [total(changes, options.trials + seed) for seed in range(options.checks)]
            print(f"{name}: {mean(sums):.0f}", changes, flush=True)


if __name__ == "__main__":
    main()
