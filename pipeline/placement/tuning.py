"""The search's parameters, from what can be measured of a term: size, rules, the scale of its costs."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from pipeline.placement.arrays.overlap_arrays import SURE_WEIGHT
from pipeline.placement.arrays.problem import Problem
from pipeline.placement.arrays.relation_arrays import weighted_on_rooms
from pipeline.placement.cooling import LEVELS, Band, spread
from pipeline.placement.editions import Edition
from pipeline.placement.kernel.state import HARD, MOVED, NEVER
from pipeline.placement.parameters import ALWAYS, EJECTION_UNIT, KEPT_EJECTION_COST, AnnealingParameters
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family

LEVELS_FOR_ROOMS = LEVELS // 10  # at least so many temperatures price every rule
SKETCH_LEVELS = 200  # further temperatures, where every class has students
RELIEF_ABOVE = 0.2  # of a clash: below this temperature, students are left to settle
ABSENCE_PRICES = (0.4, 1.2, 4)  # of a breach by all a class's people: when hot, nearly frozen, and last
MOST_SECTION_SHARE = 160
SHARED_FROM = 2000  # classes. In a smaller term, the best of several searches is worth as much
DAYS_IN_A_PART = 3  # with two, a further member of a crew makes it slower
SETTLING_MOVES = 20  # for each class and request


class Tuning:
    """The size of a chunk, the cooling schedule, and the mix of moves at each temperature."""

    def __init__(self, problem: Problem, edition: Edition) -> None:
        self.edition, classes, steps = edition, problem.classes, _steps_by_rule(problem)
        self.mending, self.classes = bool(problem.kept.exists), classes.count
        self.chunk = min(1 << 17, max(1 << 10, 200 * self.classes))  # moves
        on_time = [one for rule, (one, _) in steps.items() if not CATALOGUE[rule].reads_rooms]
        self.lightest_on_time = min(on_time, default=HARD)
        heaviest = int(max((one for one, _ in steps.values()), default=1024))
        self.breach_price = MOVED if self.mending else heaviest
        self.has_choice_of_rooms = len(problem.domains.venue_list) >= len(problem.domains.venue_from)
        self.prices_rooms = len(on_time) < len(steps)
        self.has_hard_rules = HARD in problem.rules.weight or HARD in problem.relations.weight
        self.has_teams = bool(problem.teams.exist)
        requests = int((problem.requests.choice_to - problem.requests.choice_from > 1).sum())
        self.section_share = min(MOST_SECTION_SHARE, ALWAYS * requests // (requests + classes.count + 1))
        self.settling_moves = SETTLING_MOVES * (requests + classes.count) if _needs_settling(problem) else 0
        self.deferred_temperature = problem.scale.deferred // 6
        self.swaps_suffice = (
            len(problem.options.layers) == classes.count and classes.length.max(initial=1) == 1
        )
        self._clash = next((one for rule, (one, _) in steps.items() if CATALOGUE[rule].counts_clashes), 0)
        self._sketches = bool(self._clash and problem.overlaps.assignments)
        others = [step for rule, step in steps.items() if not CATALOGUE[rule].counts_clashes]
        is_crowded = problem.rivals.words and not (self.mending or problem.students.count)
        self._crowd_step = max(others, key=lambda step: step[1]) if is_crowded and others else None
        can_split = not (self.settling_moves or self.mending or problem.rivals.words)
        parts = round(problem.grid.days / DAYS_IN_A_PART)
        self.largest_crew = parts if can_split and self.classes >= SHARED_FROM else 1
        self._mix = Edition() if self.mending or problem.students.count or self._crowd_step else edition
        attended = _share_with_students(problem) if self._clash else 0
        self.temperatures = [
            *self._sketching(attended),
            *spread(self._bands(others, attended), LEVELS - 1),
            0,
        ]
        self._rooms_priced_below = self._when_to_price_rooms(problem)

    def _when_to_price_rooms(self, problem: Problem) -> float:
        """Relations on rooms can be met once the times have settled. Until then they hold the times back."""
        share, weights = self.edition.rooms_priced_below, problem.relations.weight
        weights = weights[weighted_on_rooms(problem.relations)]
        if share is None or not len(weights) or self.mending or self.settling_moves:
            return NEVER
        return max(share * int(weights.max()), self.temperatures[-LEVELS_FOR_ROOMS])

    def _bands(self, steps: list[tuple[float, float]], attended: float) -> list[Band]:
        bands = _bands(steps, self.lightest_on_time, self.edition)
        if self._clash:
            time = 2 * attended * sum(band.share for band in bands)
            bands.append(Band(0.45 * self._clash, 0.18 * self._clash, time))
        if self.mending:
            bands.append(Band(0.25 * MOVED, 0.1 * MOVED, 3 * sum(band.share for band in bands)))
        if self._crowd_step:
            one, together = self._crowd_step
            return [Band(0.25 * together, min(1.6 * one, 0.06 * together), 9), *_shrunk(bands)]
        return bands

    def _sketching(self, attended: float) -> list[int]:
        """The steps that come first: the sure clashes freeze, and then the likely ones."""
        if not self._sketches:
            return []
        sure = SURE_WEIGHT * self._clash
        bands = [Band(0.8 * sure, 0.12 * sure, 3), Band(0.6 * self._clash, 0.05 * self._clash, 1)]
        return [-max(2, temperature) for temperature in spread(bands, round(SKETCH_LEVELS * attended) + 2)]

    def annealing(self, step: int) -> AnnealingParameters:
        temperature, is_sketching = abs(step), step < 0
        ejection_price = ejection_price_at(temperature)
        if self.mending:
            ejection_price = MOVED // (EJECTION_UNIT + KEPT_EJECTION_COST)
        parameters = AnnealingParameters(
            temperature=temperature,
            is_sketching=is_sketching,
            ignores_room_relations=temperature > self._rooms_priced_below,
            focus_share=self._focus_share(temperature, is_sketching),
            section_share=0 if is_sketching else self.section_share,
            ejection_chain_share=self._ejection_chain_share(),
            room_swap_share=self._room_swap_share(temperature),
            screened_share=self._mix.screened_share,
            stretchings=self._mix.stretchings,
            wide_share=self._mix.wide_share,
            longest_kempe_chain=12 if self.has_hard_rules else self._mix.longest_kempe_chain,
            chain_ejection_limit=3 * (EJECTION_UNIT + KEPT_EJECTION_COST * self.mending) + 1,
            chain_ejection_price=ejection_price,
            chain_noise=4 * ejection_price,
        )
        if parameters.ignores_room_relations:
            parameters = replace(parameters, room_swap_share=2, new_room_share=4, room_holder_share=16)
        if self._sketches and temperature > RELIEF_ABOVE * self._clash:
            parameters = replace(parameters, relief_share=16)
        if self._crowd_step:
            parameters = self._with_absences(parameters, self._crowd_step[1])
        if self.has_choice_of_rooms:
            return parameters
        return replace(parameters, room_swap_share=0, new_room_share=0, room_holder_share=0)

    def _with_absences(self, parameters: AnnealingParameters, together: float) -> AnnealingParameters:
        """Being out grows dearer as it cools, until no class is let out and all must come back."""
        cooled = 1 - np.searchsorted(self.temperatures[::-1], parameters.temperature) / len(self.temperatures)
        price = np.exp(np.interp(cooled, [0, 0.7, 0.85], np.log(ABSENCE_PRICES))) * together
        return replace(
            parameters,
            leaving_share=8 if cooled < 0.85 else 0,
            returning_share=128,
            absence_price=int(price),
            wait_price=int(4 * together),
            focus_share=0,
            ejection_chain_share=0,
            wide_share=0,
            room_holder_share=0,
            new_room_share=0,
            longest_kempe_chain=30,
        )

    def _focus_share(self, temperature: int, is_sketching: bool) -> int:
        if is_sketching:
            return 240 if temperature > self._clash else 0
        return 240 if self.mending else min(160, self.classes // self._mix.classes_per_focus)

    def _ejection_chain_share(self) -> int:
        if self.mending:
            return 200
        if self.has_hard_rules or self.has_teams:
            return 32
        return self._mix.ejection_chain_share if self.swaps_suffice else 24

    def _room_swap_share(self, temperature: int) -> int:
        """Most, once it is too cold for any class to change its time."""
        if not self.prices_rooms:
            return 2
        return 160 if 20 * temperature < self.lightest_on_time else self._mix.room_swap_share


def ejection_price_at(temperature: int) -> int:
    """A unit of ejection cost in a chain, as a cost."""
    return 2 * temperature // EJECTION_UNIT + 1


def _shrunk(bands: list[Band]) -> list[Band]:
    """The cold halves of the bands, with a share of 1 between them."""
    total = sum(band.share for band in bands)
    return [Band(min(band.hot, 16 * band.cold), band.cold, band.share / total) for band in bands]


def _share_with_students(problem: Problem) -> float:
    """Of the classes: those that named students may attend."""
    return float(np.mean(np.diff(problem.students.attendee_from)[problem.classes.assignment] > 0))


def _needs_settling(problem: Problem) -> bool:
    """Whether placing every class still leaves students to be seen to, or hard rules deferred."""
    weights = problem.rules.weight
    defers = ((weights >= problem.scale.deferred) & (weights < HARD)).any()
    return bool(problem.students.count or problem.requests.count or defers)


def _steps_by_rule(problem: Problem) -> dict[str, tuple[float, float]]:
    """For each weighted rule: what one breach costs, and what all the people of a typical class would pay."""
    matrices, scale = problem.matrices, problem.scale
    weights = defaultdict(list)
    crowd: dict[str, float] = defaultdict(lambda: 1.0)
    people = {"teacher": sum(map(len, matrices.teachers)), "group": sum(map(len, matrices.units))}
    people["student"] = len(matrices.term.enrolments)
    for rule in matrices.rules:
        if rule.weight:
            weeks = 1 if CATALOGUE[rule.rule].dated_prices else scale.weeks  # a holiday takes one meeting
            weights[rule.rule].append(scale.price(rule.weight, weeks))
            if CATALOGUE[rule.rule].family is Family.PERSON and rule.rule not in crowd:
                crowd[rule.rule] = max(1.0, people[rule.target] / max(1, len(matrices.teachers)))
    for name in _held_by_hard_rules(problem):
        weights.pop(name, None)
    medians = {rule: float(np.median(own)) for rule, own in weights.items()}
    return {rule: (one, one * crowd[rule]) for rule, one in medians.items()}


def _held_by_hard_rules(problem: Problem) -> list[str]:
    """Weighted rules that can cost nothing, as a hard rule on everyone is at least as strict."""
    strictest: dict[tuple[str, str], int] = {}
    loosest: dict[tuple[str, str], int] = {}
    for rule in set(problem.matrices.rules):
        declared = CATALOGUE[rule.rule]
        key = (f"{rule.target}_gaps" if declared.forbids_gaps(rule) else rule.rule, rule.target)
        limit = (rule.value or 0) * (-1 if declared.value_is_minimum else 1)
        if rule.weight is not None:
            loosest[key] = min(limit, loosest.get(key, limit))
        elif not (rule.names or rule.kind or rule.subject or rule.times or rule.rooms):
            strictest[key] = min(limit, strictest.get(key, limit))
    free = {key[0] for key, limit in loosest.items() if strictest.get(key, limit + 1) > limit}
    return [name for name, _ in loosest if name not in free]


def _bands(steps: list[tuple[float, float]], lightest_on_time: float, edition: Edition) -> list[Band]:
    """Heavier rules get more time, but those on a scale of their own no more than all the rest together."""
    bands = [
        Band(edition.hottest * together, edition.coldest * one, one**edition.weight_exponent)
        for one, together in steps
    ]
    heavy = [band for band in bands if band.cold > lightest_on_time]
    light = [band for band in bands if band.cold <= lightest_on_time] or [Band(2, 1, 1)]
    excess = max(1, sum(band.share for band in heavy) / sum(band.share for band in light))
    return light + [band._replace(share=band.share / excess) for band in heavy]
