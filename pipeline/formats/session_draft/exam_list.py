"""Which exams a term ends in, who sits them, and who examines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count as numbers

from pipeline.formats.tables.definitions import vocabulary
from pipeline.model.as_taught import people_chosen
from pipeline.model.errors import InputError
from pipeline.model.names import shown, word_key
from pipeline.model.sessions import exam_row
from pipeline.model.students import students_of
from pipeline.model.teams import taught_by, team_among, teams_of
from pipeline.model.term import Assignment, Enrolment, Exam, Term
from pipeline.model.timetable import Timetable
from pipeline.model.wording import count, listing

_LECTURE = vocabulary({"lecture": "lectures, lec, lect, лекция, лекции, лек, лекц, л"})
Taught = list[Assignment]  # those that end in one exam


class ExamList:
    """An exam for each course. Outside courses, one for each subject and the groups that take it together."""

    def __init__(self, term: Term, timetable: Timetable, minutes: int) -> None:
        self.term, self.students, self.minutes = term, students_of(term), minutes
        taking = dict.fromkeys((row.student, row.course) for row in term.enrolments)
        self.enrolments = tuple(Enrolment(student, course) for student, course in taking)
        self._enrolled = Counter(course for _, course in taking)
        self._guessed: list[str] = []  # assignments whose teacher no timetable has chosen
        self._taught = self._named(self._together(list(self._with_teachers(timetable))))
        drafted = [self._exam(name, rows) for name, rows in self._taught.items()]
        self.exams = tuple(row for row in drafted if row.groups or row.size or self._enrolled[row.name])
        if not self.exams:
            raise InputError(
                f"term {shown(term.name)} has nothing to examine: no assignment has groups or students"
            )

    def _with_teachers(self, timetable: Timetable) -> Iterator[Assignment]:
        chosen = people_chosen(timetable)
        for row in self.term.assignments:
            team = team_among(row, chosen[row.name].teachers if row.name in chosen else ())
            if row.pools and not team:
                self._guessed.append(row.name)
            yield taught_by(row, team or teams_of(row.pools)[0])

    def _together(self, rows: list[Assignment]) -> list[Taught]:
        """A subject's assignments end in one exam if they share a group, or have the same examiners."""
        by_title: dict[tuple[str, ...], Taught] = defaultdict(list)
        for row in rows:
            outside_courses = (row.subject, "" if row.subject else row.name)
            by_title[(row.course,) if row.course else outside_courses].append(row)
        together: dict[object, Taught] = defaultdict(list)
        for title, own in by_title.items():
            for stream in [own] if own[0].course else self._streams(own):
                together[title, frozenset(_examiners(stream))] += stream
        return list(together.values())

    def _streams(self, rows: Taught) -> list[Taught]:
        streams: list[tuple[set[int], Taught]] = []
        for row in rows:
            units = set[int]().union(*(self.students.units_of[self._top(name)] for name in row.groups))
            joined = [stream for stream in streams if stream[0] & units]
            streams = [stream for stream in streams if not stream[0] & units]
            units = units.union(*(theirs for theirs, _ in joined))
            streams.append((units, [*(one for _, own in joined for one in own), row]))
        return [own for _, own in streams]

    def _top(self, group: str) -> str:
        parent = self.term.group[group].parent
        return self._top(parent) if parent else group

    def _named(self, together: list[Taught]) -> dict[str, Taught]:
        """A course keeps its name, which enrolments use. A subject with several exams adds a group's."""
        titles = [rows[0].course or rows[0].subject or rows[0].name for rows in together]
        times = Counter(titles)
        named: dict[str, Taught] = {}
        for title, rows in zip(titles, together, strict=True):
            name = title
            if times[title] > 1 and not rows[0].course:
                first = f"{title} ({next(iter(self._groups(rows)), rows[0].name)})"
                spellings = (f"{first} {number}" if number > 1 else first for number in numbers(1))
                name = next(one for one in spellings if one not in named and one not in times)
            named[name] = rows
        return named

    def _groups(self, rows: Taught) -> tuple[str, ...]:
        """As few as name the same students: a group stands for its subgroups if they all come."""
        units_of = self.students.units_of
        units = frozenset[int]().union(*map(self.students.attending, rows))

        def widest(name: str) -> str:
            parent = self.term.group[name].parent
            return widest(parent) if parent and units_of[parent] <= units else name

        names = list(dict.fromkeys(widest(name) for row in rows for name in row.groups))
        return tuple(name for name in names if not any(units_of[name] < units_of[other] for other in names))

    def _exam(self, name: str, rows: Taught) -> Assignment:
        subject = next((row.subject for row in rows if row.subject), "")
        exam = exam_row(
            name, Exam(self.minutes), subject=subject, teachers=_examiners(rows), groups=self._groups(rows)
        )
        size = max(row.size or 0 for row in rows)
        is_larger = size > self.students.seats(exam) + self._enrolled[name]
        return (
            replace(exam, size=size) if is_larger or (size and not rows[1:] and not rows[0].course) else exam
        )

    @property
    def notes(self) -> Iterator[str]:
        """What was assumed, and what was left out."""
        yield (
            f"exams: each lasts {self.minutes} minutes, may share a room and needs no equipment. "
            "Its examiners are its lecturers, or else all its teachers."
        )
        names = {row.name for row in self.exams}
        drafted = {name: rows for name, rows in self._taught.items() if name in names}
        plain = [rows[0].subject or name for name, rows in drafted.items() if not _lectures(rows)]
        if 0 < len(plain) < len(drafted):
            yield (
                f"exams: {count(len(plain), 'row')} for what has no lecture ({listing(_distinct(plain))}). "
                "Delete whatever ends without an exam."
            )
        if empty := [name for name in self._taught if name not in names]:
            yield f"exams: left out, with no groups and no students: {listing(empty)}."
        examining = {row.name for rows in drafted.values() for row in _lectures(rows) or rows}
        if guessed := [name for name in self._guessed if name in examining]:
            yield f"exams: no run says who teaches {listing(guessed)}, so the first of a pool examines."


def _lectures(rows: Taught) -> Taught:
    return [row for row in rows if word_key(row.kind) in _LECTURE]


def _examiners(rows: Taught) -> tuple[str, ...]:
    lecturers = _distinct(name for row in _lectures(rows) for name in row.teachers)
    return lecturers or _distinct(name for row in rows for name in row.teachers)


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
