"""Whether one run's timetable is better or worse than another's, and by which rules."""

from dataclasses import dataclass
from typing import Any

from flows.run.outcome import number
from flows.run.records import run_with_timetable
from pipeline.db.connection import Database
from pipeline.db.datasets.terms import is_session
from pipeline.db.history.candidate_rows import list_candidates
from pipeline.model.timetable import Score

PLACES = 6  # costs that agree to so many decimals are the same


@dataclass(frozen=True)
class Comparison:
    before: Score
    after: Score
    of_exams: bool = False

    @property
    def is_worse(self) -> bool:
        """Unplaced classes and broken hard rules outweigh any cost."""
        return _rank(self.after) > _rank(self.before)

    @property
    def verdict(self) -> str:
        """`worse`, `no better` or `better`."""
        if self.is_worse:
            return "worse"
        return "no better" if _rank(self.after) == _rank(self.before) else "better"

    @property
    def headline(self) -> str:
        before, after = self.before, self.after
        totals = {f"unplaced {'exams' if self.of_exams else 'classes'}": (before.unplaced, after.unplaced)}
        totals["hard violations"] = (before.hard, after.hard)
        facts = [f"{name} from {was} to {now}" for name, (was, now) in totals.items() if was != now]
        if round(before.cost - after.cost, PLACES):
            facts.append(f"cost from {number(before.cost)} to {number(after.cost)}")
        if not facts:
            return f"The cost stays at {number(after.cost)}."
        return f"{self.verdict.capitalize()}: {', '.join(facts)}."

    @property
    def rules(self) -> list[tuple[str, float, float, float]]:
        """Each rule whose cost differs: before, after and the rise. The greatest rise is first."""
        before, after = self.before.costs, self.after.costs
        costs = [(rule, before.get(rule, 0.0), after.get(rule, 0.0)) for rule in sorted(before | after)]
        rises = [(rule, was, now, round(now - was, PLACES)) for rule, was, now in costs]
        return sorted((row for row in rises if row[-1]), key=lambda row: -row[-1])

    def as_json(self) -> dict[str, Any]:
        return {"worse": self.is_worse, "before": _totals(self.before), "after": _totals(self.after)}


def compare(db: Database, old: int, new: int) -> Comparison:
    """By their stored scores: each is judged by the rules that its own run had."""
    of_exams = is_session(db, run_with_timetable(db, new).snapshot)
    return Comparison(_winning_score(db, old), _winning_score(db, new), of_exams)


def _winning_score(db: Database, run: int) -> Score:
    winner = run_with_timetable(db, run).winner
    return next(one.score for one in list_candidates(db, run) if one.number == winner)


def _rank(score: Score) -> tuple[int, float]:
    return score.unplaced + score.hard, round(score.cost, PLACES)


def _totals(score: Score) -> dict[str, Any]:
    return {"unplaced": score.unplaced, "hard": score.hard, "cost": score.cost, "costs": score.costs}
