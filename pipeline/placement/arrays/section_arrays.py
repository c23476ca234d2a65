"""The students' requests for sections, what the sections cost, and the sections that a search starts from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from pipeline.matrices.extract import Matrices
from pipeline.model.as_taught import people_chosen
from pipeline.model.courses import Courses, Request, even_shares
from pipeline.model.size_limits import MAX_ROWS
from pipeline.model.timetable import Timetable
from pipeline.placement.arrays.packing import Columns, Runs, Scale, packed
from pipeline.placement.kernel.state import NONE
from pipeline.placement.kernel.term_structs import Requests, Sections
from pipeline.rules.declared.rules_on_students import section_balance, split_groups

Combination = tuple[int, ...]


class RequestList:
    """The requests for bundles in which some section has a rival: bundle by bundle, then group by group."""

    def __init__(self, matrices: Matrices, keep: Timetable) -> None:
        self.matrices, self.term = matrices, matrices.term
        self.courses = courses = matrices.courses or Courses(self.term, matrices.students)
        rivalled = {n for n, bundle in enumerate(courses.bundles) if any(one[1:] for one in bundle.subparts)}
        self.requests = sorted((one for one in courses.requests if one.bundle in rivalled), key=self._cohort)
        self.bundles = [courses.bundles[n] for n in dict.fromkeys(one.bundle for one in self.requests)]
        self.combinations = [one for bundle in self.bundles for one in bundle.combinations]
        self.number = {one: n for n, one in enumerate(self.combinations)}
        self.limit = [MAX_ROWS if row.limit is None else row.limit for row in self.term.assignments]
        self.least, self.most = [0] * len(self.limit), [0] * len(self.limit)
        for bundle in self.bundles:
            for sections in bundle.subparts:
                limits = [self.term.assignments[i].limit for i in sections]
                shares = even_shares(len(courses.enrolled[bundle.course]), limits)
                for i, share in zip(sections, shares, strict=True):
                    self.least[i], self.most[i] = share
        self._listed = self._kept_students(keep)
        self.kept = [self._kept_combination(one) for one in self.requests]
        self.size = [0] * len(self.limit)
        self.first = self._first_combinations()

    def _cohort(self, request: Request) -> tuple[int, str]:
        return request.bundle, self.term.students[request.student].group or ""

    def _kept_students(self, keep: Timetable) -> dict[int, set[str]]:
        """By assignment that the kept timetable has: the students that it lists."""
        index, said = self.courses.index, people_chosen(keep)
        names = {one.assignment for one in keep if one.assignment in index} if self.requests else ()
        return {index[name]: set(said[name].students) if name in said else set() for name in names}

    def _kept_combination(self, request: Request) -> Combination | None:
        if not self._listed:
            return None
        name = self.term.students[request.student].name
        held = tuple(
            next((i for i in sections if not sections[1:] or name in self._listed.get(i, ())), NONE)
            for sections in self.courses.bundles[request.bundle].subparts
        )
        return held if held in request.combinations else None

    def latecomers(self) -> set[int]:
        """The students who have taken up a course, or lost a section, since the kept timetable."""
        late: set[int] = set()
        for bundle in self.courses.bundles if any(self._listed.values()) else ():
            for sections in bundle.subparts:
                lists = [self._listed[i] for i in sections if i in self._listed]
                if any(lists) or not lists:
                    listed, enrolled = set().union(*lists), self.courses.enrolled.get(bundle.course, ())
                    late.update(n for n in enrolled if self.term.students[n].name not in listed)
        return late

    def _first_combinations(self) -> list[Combination]:
        """The kept ones, and then those with least choice. Each takes the last one's while that has room."""
        chosen: dict[int, Combination] = {}
        last: Combination = ()
        order = [
            (not kept, len(one.combinations)) for kept, one in zip(self.kept, self.requests, strict=True)
        ]
        for r in sorted(range(len(order)), key=order.__getitem__):
            open_to = self.requests[r].combinations
            if not (last in open_to and all(self.size[i] < self.most[i] for i in last)):
                last = self.kept[r] or min(open_to, key=self._crowding)
            chosen[r] = self.kept[r] or last
            for i in chosen[r]:
                self.size[i] += 1
        return [chosen[r] for r in range(len(order))]

    def _crowding(self, combination: Combination) -> tuple[int, ...]:
        over_limit = sum(self.size[i] >= self.limit[i] for i in combination)
        over_share = sum(self.size[i] >= self.most[i] for i in combination)
        return over_limit, over_share, sum(self.size[i] - self.most[i] for i in combination)

    def numbers(self, combinations: Sequence[Combination | None]) -> list[int]:
        return [NONE if one is None else self.number[one] for one in combinations]

    def sections(self, scale: Scale) -> Sections:
        rank, rival_from, rival_to = np.zeros((3, len(self.limit)), np.int64)
        for bundle in self.bundles:
            end = 0
            for sections in map(list, bundle.subparts):
                first, end = end, end + len(sections)
                rank[sections], rival_from[sections], rival_to[sections] = range(first, end), first, end
        prices = {rule.name: np.zeros(len(self.limit), np.int64) for rule in (section_balance, split_groups)}
        for rule, members in self.matrices.bindings:
            if rule.rule in prices:
                prices[rule.rule][list(members)] += scale.deferring(rule.weight, scale.weeks)
        return Sections(
            limit=self.limit,
            least=self.least,
            most=self.most,
            balance_price=prices[section_balance.name],
            split_price=prices[split_groups.name],
            rank=rank,
            rival_from=rival_from,
            rival_to=rival_to,
            class_from=[0, *(own.stop for own in self.matrices.classes_in)],
            **packed("combination", self.combinations),
        )

    def struct(self, calendars: dict[int, range]) -> tuple[Requests, int]:
        """Given each student's own calendars. Also gives the size of `Attendance.together`."""
        lists, columns = Runs(), defaultdict(list)
        stretch: dict[int, int] = {}
        peers = np.array([one.bundle for one in self.requests], np.int64)
        together = 0
        for (bundle, group), cohort in groupby(self.requests, self._cohort):
            for request in cohort:
                if id(request.combinations) not in stretch:
                    stretch[id(request.combinations)] = lists.add(self.numbers(request.combinations))
                own = calendars[request.student] if request.combinations[1:] else range(0)
                columns["choice_from"].append(stretch[id(request.combinations)])
                columns["choice_to"].append(stretch[id(request.combinations)] + len(request.combinations))
                columns["calendar_from"].append(own.start)
                columns["calendar_to"].append(own.stop)
                columns["cohort"].append(together if group else NONE)
                columns["seated"].append(self._seated(request) if group else 0)
            together += sum(map(len, self.courses.bundles[bundle].subparts)) if group else 0
        names = ("choice_from", "choice_to", "calendar_from", "calendar_to", "cohort", "seated")
        requests = Requests(
            count=len(self.requests),
            choice_list=lists.items,
            peer_from=np.searchsorted(peers, peers, "left"),
            peer_to=np.searchsorted(peers, peers, "right"),
            **{name: columns[name] for name in names},
        )
        return requests, together

    def _seated(self, request: Request) -> int:
        name = self.term.students[request.student].name
        return sum(self.courses.sits_in(name, i) << kind for kind, i in enumerate(request.combinations[0]))

    def counts(self, requests: Requests, sections: Sections, together: int) -> Columns:
        """The fields of `Attendance` that count the students of the first combinations."""
        rows, seats = self.term.assignments, np.zeros(len(self.limit), np.int64)
        for i in {i for combination in self.combinations for i in combination}:
            seats[i] = self.matrices.students.seats(replace(rows[i], students=())) + self.size[i]
        cohorts, rank = np.zeros(together, np.int64), sections.rank.tolist()
        for chosen, cohort, seated in zip(
            self.first, requests.cohort.tolist(), requests.seated.tolist(), strict=True
        ):
            for kind, i in enumerate(chosen if cohort != NONE else ()):
                cohorts[cohort + rank[i]] += 1
                seats[i] -= seated >> kind & 1
        return {"choice": self.numbers(self.first), "size": self.size, "seats": seats, "together": cohorts}

    def students(self, choice: Sequence[int]) -> list[tuple[str, ...]]:
        """By assignment: whom its placements list. That is nobody where no section has a rival."""
        term = self.term
        members = defaultdict(list)
        for request, number in zip(self.requests, choice, strict=True):
            for i in self.combinations[number]:
                members[i].append(request.student)
        listed = {i: tuple(term.students[n].name for n in sorted(own)) for i, own in members.items()}
        return [listed.get(i, row.students if listed else ()) for i, row in enumerate(term.assignments)]
