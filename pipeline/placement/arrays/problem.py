"""A term laid out once for all its candidates, and a fresh state for each."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pipeline.matrices.extract import Matrices
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import week_text
from pipeline.placement.arrays.block_arrays import blocks_of
from pipeline.placement.arrays.calendar_arrays import CalendarList
from pipeline.placement.arrays.kept_arrays import kept_of
from pipeline.placement.arrays.option_arrays import Numbers, OptionList
from pipeline.placement.arrays.overlap_arrays import overlaps_of
from pipeline.placement.arrays.packing import Scale, Times, packed
from pipeline.placement.arrays.relation_arrays import relations_of
from pipeline.placement.arrays.rival_arrays import rivals_of
from pipeline.placement.arrays.section_arrays import RequestList
from pipeline.placement.arrays.student_arrays import StudentList
from pipeline.placement.arrays.team_arrays import teams_of
from pipeline.placement.arrays.venue_arrays import VenueList
from pipeline.placement.kernel import state
from pipeline.placement.kernel.state import HARD, NEVER, NONE, THRESHOLDS, State
from pipeline.placement.kernel.term_structs import Classes, Floors, Grid, Options
from pipeline.placement.parameters import AnnealingParameters, CompletionParameters

UNPLACED_COST = 1 << 24  # of any class; its rank by priority only breaks ties


class Problem:
    """The structs that the kernel only reads, under their names in `State`."""

    def __init__(self, matrices: Matrices, keep: Timetable = (), is_mending: bool = False) -> None:
        """A search starts from `keep`. If it `is_mending`, it pays for every change to that."""
        self.matrices, self.scale = matrices, Scale(matrices, is_mending)
        self.option_list, self.venue_list = OptionList(matrices), VenueList(matrices, keep)
        times = Times(matrices)
        people = CalendarList(matrices, self.option_list, self.scale, times)
        self.request_list = RequestList(matrices, keep)
        student_list = StudentList(people, self.request_list, is_mending)
        domains, domain_of = self.option_list.domains()
        _, rank = np.unique([one.assignment.priority for one in matrices.classes], return_inverse=True)

        self.grid = _grid_of(matrices)
        self.classes = _classes_of(matrices, self.option_list, rank)
        self.starts, start_row = self.option_list.starts(self.scale)
        self.options = Options(
            layers=self.option_list.layers,
            weeks=self.option_list.weeks,
            start_row=start_row,
            domain=domain_of,
            **packed("calendar", people.of_option),
        )
        self.teams = teams_of(matrices, self.option_list)
        self.students, self.sections = student_list.struct(), self.request_list.sections(self.scale)
        self.requests, together = self.request_list.struct(student_list.calendars_of)
        self._attendance = student_list.attendance(self.students)
        self._attendance |= self.request_list.counts(self.requests, self.sections, together)
        self.overlaps = overlaps_of(matrices, self.scale, is_wanted=self.students.count > 0 and not keep)
        self.calendars, self.rules = people.structs()
        self.relations = relations_of(matrices, self.scale, times)
        self.venues = self.venue_list.venues(self.scale)
        self.buildings = self.venue_list.buildings()
        self.domains = self.venue_list.domains(domains, self.scale)
        self.rivals = rivals_of(self)
        self.blocks = blocks_of(matrices, self.classes, self.domains, self.calendars, rank)
        choice = self.request_list.numbers([one if is_mending else None for one in self.request_list.kept])
        self.kept = kept_of(matrices, self.option_list, self.venue_list, keep, choice)
        self.kept.exists = is_mending
        self.floors = self._floors()
        self.times = np.array(times.items, np.int64)

    def _floors(self) -> Floors:
        """The cheapest venue and start of each class: together, a cost that no timetable beats."""
        domains, least = self.domains, self.option_list.least_by_class
        by_domain = np.array(
            [domains.price[a:b].min() if a < b else 0 for a, b in pairwise(domains.venue_from)]
        )
        venue = least(by_domain.astype(np.int64)[self.options.domain] * self.option_list.weeks)
        by_row = self.starts.price.reshape(-1, self.grid.slots).min(axis=1)
        start = least(by_row[self.options.start_row])
        return Floors(total=int((venue + np.where(start < HARD, start, 0)).sum()), venue=venue)

    def fresh_state(self, seed: int, breach_price: int) -> State:
        """With nothing placed, and the kept timetable, if any, saved as the best."""
        classes, calendars, relations = self.classes.count, self.calendars.count, self.relations.count
        slots, venues, log_size = self.grid.slots, self.venues.count, 16 * classes + 64
        trials = slots * int(np.diff(self.classes.option_from).max(initial=1))
        return State(
            grid=self.grid,
            classes=self.classes,
            blocks=self.blocks,
            options=self.options,
            teams=self.teams,
            starts=self.starts,
            domains=self.domains,
            venues=self.venues,
            buildings=self.buildings,
            calendars=self.calendars,
            rules=self.rules,
            relations=self.relations,
            rivals=self.rivals,
            students=self.students,
            overlaps=self.overlaps,
            sections=self.sections,
            requests=self.requests,
            deferred_price=self.scale.deferred,
            times=self.times,
            kept=self.kept,
            floors=self.floors,
            now=self._nothing_placed(),
            attendance=state.Attendance(
                option=self.classes.option_from[:-1].copy(),
                start=np.full(classes, NONE),
                **{name: np.array(numbers, np.int32) for name, numbers in self._attendance.items()},
            ),
            sketch=state.Sketch.zeros(
                option=classes,
                start=np.full(classes, NONE),
                price=self.grid.layers * slots * self.overlaps.assignments,
            ),
            costs=state.Costs.zeros(
                start=classes, venue=classes, days=calendars, week=calendars, relation=relations
            ),
            best=state.Best(
                option=self.kept.option.copy(),
                start=self.kept.start.copy(),
                venue=self.kept.venue.copy(),
                choice=np.array(self._attendance["choice"]),
                missing=NEVER,
                cost=NEVER,
            ),
            log=state.Log.zeros(
                size=log_size,
                moved=log_size,
                option=log_size,
                start=log_size,
                venue=log_size,
                new_start=classes,
                new_venue=classes,
            ),
            touched=state.Touched.zeros(
                calendar=calendars + 1, week_cost=calendars, relation=relations, relation_cost=relations
            ),
            seen=state.Seen.zeros(
                classes=classes,
                calendars=calendars,
                relations=relations,
                tally=max(slots, self.venues.rooms),
                start=classes,
            ),
            paths=state.Paths.zeros(seen=venues, seeker=venues, place=venues, queue=venues + 1),
            unplaced=state.Unplaced.zeros(ejected=classes + 1),
            absent=state.Absent.zeros(block=classes + 1, since=classes),
            conflicts=state.Conflicts.zeros(
                count=classes, learned_weight=classes, placed_at=np.full(classes, NONE)
            ),
            insertion=state.Insertion.zeros(
                breach_price=breach_price, trial=trials, trial_bound=trials, trial_clash=trials
            ),
            annealing=state.Annealing.zeros(
                thresholds=THRESHOLDS, focus=classes, requests=self.requests.count, own=0
            ),
            seed=seed,
            completing=CompletionParameters(),
            improving=AnnealingParameters(),
        )

    def _nothing_placed(self) -> state.Current:
        grid, classes, calendars = self.grid, self.classes, self.calendars
        room_slots = grid.slots * self.venues.rooms
        lengths = np.repeat(classes.length, np.diff(calendars.of_class_from))
        return state.Current.zeros(
            option=classes.option_from[:-1].copy(),
            start=np.full(classes.count, NONE),
            venue=np.full(classes.count, self.venue_list.nowhere),
            busy=calendars.count * grid.days,
            owner=calendars.exclusive * grid.slots,
            waiting=np.bincount(calendars.of_class_list, lengths, calendars.count),
            room_busy=room_slots,
            room_owner=room_slots * grid.layers,
            missing=int(classes.unplaced_cost.sum()),
        )

    def timetable(self, found: state.Current | state.Best, choice: Sequence[int] = ()) -> Timetable:
        """A state's timetable, in the model's terms. `choice` has each request's combination."""
        term, options, placements = self.matrices.term, self.option_list, []
        students = self.request_list.students(choice)
        for one, option, start, venue in zip(
            self.matrices.classes,
            found.option.tolist(),
            found.start.tolist(),
            found.venue.tolist(),
            strict=True,
        ):
            if start != NONE:
                day, period = divmod(start, len(term.periods))
                weeks = week_text(one.options[options.week_set[option]], term.week_count)
                room, parts = self.venue_list.names[venue]
                placement = Placement(one.assignment.name, one.number, day, period, weeks, room, parts)
                people = options.team_of(option), students[options.assignment_of[option]]
                placements.append(placement.with_people(*people))
        return tuple(placements)


def _grid_of(matrices: Matrices) -> Grid:
    periods = len(matrices.term.periods)
    day_of, period_of = np.divmod(np.arange(matrices.slots), periods)
    return Grid(
        days=len(matrices.term.days),
        periods=periods,
        slots=matrices.slots,
        layers=len(matrices.layers),
        day_of=day_of,
        period_of=period_of,
    )


def _classes_of(matrices: Matrices, options: OptionList, rank: Numbers) -> Classes:
    siblings = [matrices.classes_in[i] for i in matrices.assignment_of]
    return Classes(
        count=len(matrices.classes),
        length=[one.assignment.length for one in matrices.classes],
        option_from=options.first,
        assignment=matrices.assignment_of,
        sibling_from=[own.start for own in siblings],
        sibling_to=[own.stop for own in siblings],
        unplaced_cost=UNPLACED_COST + rank,
    )
