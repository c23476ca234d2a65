"""Proofs that an exam session is impossible, and what stood in the way of an exam that was left out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.findings import MOST_OF_A_CODE, MOST_SOURCES, described_in_time
from pipeline.feasibility.phrases import HANDFUL, cited, quoted, sentence
from pipeline.matrices.extract import Flags
from pipeline.matrices.session import SessionMatrices, Ties
from pipeline.model.timetable import Finding, Timetable
from pipeline.model.wording import count, listing
from pipeline.rules.exams.catalogue import ExamFamily
from pipeline.scoring.checks import away_text
from pipeline.scoring.exams.session_index import SessionLayout

CLIQUE_SEEDS = 300  # exams from which a clique is grown


def check_session(matrices: SessionMatrices) -> list[Finding]:
    """The findings of the first kind of proof that finds any: the later ones would only repeat them."""
    proofs = _Proofs(matrices)
    for proof in (proofs.lone_exams, proofs.busy_people, proofs.seats, proofs.tied_exams, proofs.cliques):
        if found := [one for _, one in zip(range(MOST_OF_A_CODE), proof(), strict=False)]:
            return found
    return []


class _Proofs:
    def __init__(self, matrices: SessionMatrices) -> None:
        self.matrices, self.demands, self.term = matrices, matrices.demands, matrices.term
        self.possible = matrices.possible_sittings()
        self.hard = [ties for ties in matrices.ties if ties.forbidden.any()]

    def _proof(self, code: str, exams: Sequence[int], text: list[str], names: Iterable[str] = ()) -> Finding:
        rows = [self.term.assignments[i] for i in exams]
        named = (*names, *(row.name for row in rows[:MOST_SOURCES]))
        sources = tuple(dict.fromkeys(row.source for row in rows if row.source))[:MOST_SOURCES]
        return Finding(code, "infeasible", " ".join(map(sentence, text)), named, sources)

    def _exams(self, exams: Sequence[int]) -> str:
        return quoted([self.term.assignments[i].name for i in exams], 2 * HANDFUL)

    def lone_exams(self) -> Iterator[Finding]:
        """An exam that no sitting is long enough for, or can seat, or is open to."""
        longest = max(one.minutes for one in self.term.sittings)
        for i in np.flatnonzero(~self.possible.any(axis=1)).tolist():
            exam = f"exam {self._exams([i])}{cited([self.term.assignments[i].source])}"
            minutes, times = self.demands.exams[i].minutes, np.isfinite(self.matrices.time_costs[i])
            if minutes > longest:
                text = f"{exam} lasts {minutes} minutes, but the longest sitting only {longest}"
                yield self._proof("no_sitting", [i], [text, "shorten it, or lengthen a sitting"])
            elif times.any():
                most = int(self.matrices.most_seats(i)[times].max())
                rooms = (
                    f"the rooms that it may have at once seat only {most}"
                    if most >= 0
                    else "no room suits it"
                )
                text = f"{exam} has {count(int(self.matrices.seats[i]), 'student')}, but {rooms}"
                yield self._proof("too_few_seats", [i], [text, "add or open a room, or divide the exam"])
            else:
                away = list(dict.fromkeys(map(away_text, self.demands.absences.of_exam(i).values())))
                others = "too short, not the one that it is pinned to, or barred by a hard rule"
                others += f", or {listing(away, 'or')}" if away else ""
                text = f"{exam} has no possible sitting: each is {others}"
                yield self._proof("no_sitting", [i], [text, "free a sitting for it"])

    def busy_people(self) -> Iterator[Finding]:
        """Someone who has more exams than the hard rules leave them sittings."""
        for ties in (ties for ties in self.hard if ties.bindings[0].family is ExamFamily.PEOPLE):
            known: dict[bytes, int] = {}
            for exams, cohort in {
                one.exams: one for one in ties.bindings[0].members if one.exams[1:]
            }.items():
                open_to = np.any(self.possible[list(exams)], axis=0)
                if (key := open_to.tobytes()) not in known:
                    known[key] = _most_at_all(ties.forbidden, open_to, len(self.possible))
                if len(exams) > known[key]:
                    who = f'{"examiner" if cohort.kind == "teacher" else cohort.kind} "{cohort.name}"'
                    text = [
                        f"{who} has {count(len(exams), 'exam')}, {self._exams(exams)}, but under "
                        f"{_rules(ties)} there are sittings for only {known[key]}",
                        "add sittings, or ease the rule",
                    ]
                    yield self._proof("too_few_sittings", exams, text, [cohort.name])

    def seats(self) -> Iterator[Finding]:
        """The exams that can only be at some sittings have more students than those have seats."""
        seats, supply = self.matrices.seats, self.matrices.capacity.clip(0).sum(axis=0)
        need_rooms = np.array([row.needs_room for row in self.term.assignments], bool)
        for sittings in (*np.unique(self.possible, axis=0), np.ones(len(supply), bool)):
            exams = np.flatnonzero(need_rooms & ~np.any(self.possible & ~sittings, axis=1))
            if (need := int(seats[exams].sum())) > (have := int(supply[sittings].sum())):
                largest = exams[np.argsort(-seats[exams], kind="stable")].tolist()
                text = [
                    f"{count(len(exams), 'exam')} need {need} seats, but all rooms have only {have} over the "
                    f"{count(int(sittings.sum()), 'sitting')} at which they can be",
                    f"the largest are {self._exams(largest[:HANDFUL])}",
                    "add rooms or sittings",
                ]
                yield self._proof("too_few_seats", largest, text)
                return

    def tied_exams(self) -> Iterator[Finding]:
        """Strike out each sitting that leaves some tied exam with none, until an exam has none left."""
        edges: dict[int, dict[int, list[tuple[Flags, Ties]]]] = defaultdict(lambda: defaultdict(list))
        listed = [ties for ties in self.hard if ties.bindings[0].family is not ExamFamily.PEOPLE]
        narrow = {i for ties in listed for i in ties.pairs[:, :2].ravel().tolist()}
        narrow |= set(np.flatnonzero(self.possible.sum(axis=1) == 1).tolist())
        for ties in self.hard:
            for one, other, _ in ties.pairs[np.isin(ties.pairs[:, :2], list(narrow)).any(axis=1)].tolist():
                edges[one][other].append((ties.forbidden, ties))
                edges[other][one].append((ties.forbidden.T, ties))
        left, waiting = self.possible.copy(), dict.fromkeys(sorted(narrow))
        blamed: dict[int, dict[int, list[Ties]]] = defaultdict(dict)  # who has narrowed each, by which rules
        while waiting:
            one = next(iter(waiting))
            del waiting[one]
            for other, own in edges[one].items():
                supported = ~np.logical_or.reduce([table[left[one]] for table, _ in own]).all(axis=0)
                if (left[other] & ~supported).any():
                    left[other] &= supported
                    waiting[other], blamed[other][one] = None, [ties for _, ties in own]
                    if not left[other].any():
                        yield self._contradiction(other, blamed)
                        return

    def _contradiction(self, last: int, blamed: dict[int, dict[int, list[Ties]]]) -> Finding:
        exams = [last]
        for one in exams:
            exams += [other for other in blamed[one] if other not in exams]
        rules = _rules(*(ties for one in exams for own in blamed[one].values() for ties in own))
        text = [
            f"exam {self._exams([last])} has no sitting left by {self._exams(exams[1:])}, under {rules}",
            "ease one of those rules, or give these exams more sittings",
        ]
        return self._proof("rules_conflict", exams, text)

    def cliques(self) -> Iterator[Finding]:
        """Exams of which no two can share a sitting, through different people, and which outnumber theirs."""
        rivals: list[set[int]] = [set() for _ in self.possible]
        for ties in (ties for ties in self.hard if ties.forbidden.diagonal().all()):
            for one, other, _ in ties.pairs.tolist():
                rivals[one].add(other)
                rivals[other].add(one)
        choice, degree = self.possible.sum(axis=1).tolist(), list(map(len, rivals))
        for seed in sorted(range(len(rivals)), key=lambda i: choice[i] - degree[i])[:CLIQUE_SEEDS]:
            within = np.flatnonzero(~np.any(self.possible & ~self.possible[seed], axis=1)).tolist()
            inside, clique = rivals[seed].intersection(within), [seed]
            if len(inside) < choice[seed]:
                continue
            for one in sorted(inside, key=lambda i: (-len(rivals[i] & inside), i)):
                if one in inside:
                    clique.append(one)
                    inside &= rivals[one]
            if len(clique) > choice[seed]:
                text = [
                    f"no two of the {len(clique)} exams {self._exams(sorted(clique))} can be at one sitting, "
                    f"for their students, examiners or rules, but they have only {choice[seed]} sittings",
                    "add sittings, or give the rule clash a weight",
                ]
                yield self._proof("too_few_sittings", sorted(clique), text)
                return


def _most_at_all(forbidden: Flags, open_to: Flags, unlimited: int) -> int:
    """An upper bound on one person's exams: cover the sittings with sets that can hold only one."""
    left, sets = np.flatnonzero(open_to).tolist(), 0
    if not forbidden.diagonal()[left].all():
        return unlimited
    while left:
        together = left[:1]
        for sitting in left[1:]:
            together += [sitting] * bool(forbidden[sitting, together].all())
        left, sets = [sitting for sitting in left if sitting not in together], sets + 1
    return sets


def _rules(*tied: Ties) -> str:
    names = sorted({rule.rule for ties in tied for rule, _ in ties.bindings if rule.weight is None})
    return f"the hard rule{'s' * (len(names) > 1)} {listing(names)}"


def explain_session(matrices: SessionMatrices, timetable: Timetable, deadline: Deadline) -> list[Finding]:
    """For each unplaced exam: at how many of its sittings other exams are in the way, and which."""
    layout, rows, possible = (
        SessionLayout(matrices.demands, timetable),
        matrices.classes,
        matrices.possible_sittings(),
    )
    findings, unplaced = [], [i for i in range(len(rows)) if i not in layout.placed]
    for i in described_in_time(unplaced[: 10 * MOST_OF_A_CODE], deadline):
        in_the_way, blocked = Counter[str](), np.zeros(possible.shape[1], bool)
        for ties in matrices.ties:
            for side, table in enumerate((ties.forbidden.T, ties.forbidden)):
                for other in ties.pairs[ties.pairs[:, side] == i, 1 - side].tolist():
                    if (
                        other in layout.placed
                        and (taken := table[layout.placed[other].when.number] & possible[i]).any()
                    ):
                        in_the_way[rows[other].name] += int(taken.sum())
                        blocked |= taken
        names, rest = [name for name, _ in in_the_way.most_common()], int((possible[i] & ~blocked).sum())
        text = [
            f'exam "{rows[i].name}" is unplaced; it has {count(int(possible[i].sum()), "possible sitting")}',
            f"at {int(blocked.sum())} of them it would break a hard rule with {quoted(names)}"
            if names
            else "",
            f"at {rest} the rooms that suit it are taken" if rest else "",
            "search for longer, or add sittings or rooms",
        ]
        message, named = " ".join(sentence(line) for line in text if line), (rows[i].name, *names[:HANDFUL])
        findings.append(Finding("unplaced", "blocked", message, named, tuple(filter(None, [rows[i].source]))))
    if others := [rows[i].name for i in unplaced[len(findings) :]]:
        message = sentence(f"also unplaced: {count(len(others), 'exam')}, {quoted(others)}")
        findings.append(Finding("more_findings", "blocked", message))
    return findings
