"""What each rule of a session counts. The scorer and the search both read these functions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from pipeline.model.rules import Rule
from pipeline.model.term import Room, Sitting


class ExamFamily(Enum):
    """What a rule is about. It decides what its function is handed after the row."""

    PEOPLE = "two `When`s, for each person who has both exams"
    LISTED = "two `When`s, for each pair of the listed exams"
    SEQUENCE = "two `When`s, for each listed exam and the next"
    TIME = "the `When` of each selected exam"
    ROOM = "each `Room` of each selected exam"
    SPLIT = "the rooms of each selected exam"
    SHARING = "the lengths of the exams in one room at one sitting"
    DUTY = "the students in one room at one sitting, and its number of invigilators"


class When(NamedTuple):
    """A sitting, and its place in the session."""

    sitting: Sitting
    number: int  # from 0
    to_come: int  # sittings after it


_TARGETS = {ExamFamily.PEOPLE: ("student", "group", "teacher"), ExamFamily.DUTY: ("teacher",)}


@dataclass(frozen=True)
class ExamRule:
    """One rule of the catalogue."""

    name: str
    family: ExamFamily
    amount: str  # what it counts
    count: Callable[..., float]
    labels: Mapping[str, str]  # by language: its heading in a report
    text: str  # follows the exams in a violation
    needs: tuple[str, ...] = ()  # columns that must be filled; it reads no others
    only_largest: bool = False  # it selects the `value` largest of its exams

    @property
    def targets(self) -> tuple[str, ...]:
        """What its `applies_to` may name. An exam is an assignment."""
        return _TARGETS.get(self.family, ("assignment",))

    @property
    def takes_names(self) -> bool:
        """False if it can only be for all exams."""
        return self.family is not ExamFamily.SHARING

    @property
    def needs_names(self) -> bool:
        """Whether it must list two or more exams."""
        return self.family in (ExamFamily.LISTED, ExamFamily.SEQUENCE)


EXAM_CATALOGUE: dict[str, ExamRule] = {}
Count = Callable[..., float]


def _declare(family: ExamFamily, en: str, ru: str, text: str, **fields: Any) -> Callable[[Count], Count]:
    """The function's docstring says what it counts."""

    def register(count: Count) -> Count:
        amount = " ".join((count.__doc__ or "").split()).rstrip(".")
        labels = {"en": en, "ru": ru}
        EXAM_CATALOGUE[count.__name__] = ExamRule(
            count.__name__, family, amount, count, labels, text, **fields
        )
        return count

    return register


def _same_date(one: When, other: When) -> bool:
    return one.sitting.date == other.sitting.date


@_declare(ExamFamily.PEOPLE, "Clashing exams", "Накладки экзаменов", "are at one sitting")
def clash(rule: Rule, one: When, other: When) -> int:
    """People with two exams at one sitting."""
    return one.number == other.number


@_declare(ExamFamily.PEOPLE, "Two exams in a row", "Два экзамена подряд", "follow one another on one day")
def two_in_a_row(rule: Rule, one: When, other: When) -> int:
    """People with exams at neighbouring sittings of one day."""
    return _same_date(one, other) and abs(one.number - other.number) == 1


@_declare(ExamFamily.PEOPLE, "Two exams in a day", "Два экзамена в день", "are on one day")
def two_in_a_day(rule: Rule, one: When, other: When) -> int:
    """People with two exams on one day, with a sitting or more between."""
    return _same_date(one, other) and abs(one.number - other.number) > 1


@_declare(
    ExamFamily.PEOPLE,
    "Exams close together",
    "Экзамены близко друг к другу",
    "are close together",
    needs=("value",),
)
def period_spread(rule: Rule, one: When, other: When) -> int:
    """People with two exams at most value sittings apart."""
    return 0 < abs(one.number - other.number) <= (rule.value or 0)


@_declare(
    ExamFamily.PEOPLE,
    "Too few free days before an exam",
    "Мало дней на подготовку",
    "have too few free days between them",
    needs=("value",),
)
def free_days(rule: Rule, one: When, other: When) -> int:
    """For each person and pair of their exams, the days between them short of value; one more on one day."""
    between = abs((one.sitting.date - other.sitting.date).days) - 1
    return max(0, (rule.value or 0) - between) if one.number != other.number else 0


@_declare(ExamFamily.LISTED, "Exams not held together", "Экзамены не одновременно", "are not at one sitting")
def same_time(rule: Rule, one: When, other: When) -> int:
    """Pairs at different sittings."""
    return one.number != other.number


@_declare(ExamFamily.LISTED, "Exams held together", "Экзамены одновременно", "are at one sitting")
def different_time(rule: Rule, one: When, other: When) -> int:
    """Pairs at one sitting."""
    return one.number == other.number


@_declare(ExamFamily.SEQUENCE, "Exams out of order", "Нарушен порядок экзаменов", "are not in that order")
def ordered(rule: Rule, one: When, other: When) -> int:
    """Exams that are not later than the one listed before."""
    return other.number <= one.number


@_declare(
    ExamFamily.TIME,
    "Large exams late",
    "Большие экзамены в конце сессии",
    "is large, and late in the session",
    needs=("value", "option"),
    only_largest=True,
)
def front_load(rule: Rule, when: When) -> int:
    """Of the value largest exams, those in the last option sittings."""
    return when.to_come < rule.option


@_declare(
    ExamFamily.TIME, "Exams at costly sittings", "Экзамены в нежелательное время", "is at a costly sitting"
)
def period_penalty(rule: Rule, when: When) -> float:
    """The penalty of each exam's sitting."""
    return when.sitting.penalty


@_declare(
    ExamFamily.ROOM,
    "Exams in costly rooms",
    "Экзамены в нежелательных аудиториях",
    "is in a costly room",
    needs=("rooms",),
)
def room_penalty(rule: Rule, room: Room) -> int:
    """Exams in each of rooms."""
    return room.name in rule.rooms


@_declare(
    ExamFamily.SPLIT, "Exams in several rooms", "Экзамены в нескольких аудиториях", "is split over rooms"
)
def split_rooms(rule: Rule, rooms: list[Room]) -> int:
    """Each exam's rooms beyond the first."""
    return max(0, len(rooms) - 1)


@_declare(
    ExamFamily.SPLIT,
    "Exams in several buildings",
    "Экзамены в нескольких корпусах",
    "is split over buildings",
)
def split_buildings(rule: Rule, rooms: list[Room]) -> int:
    """Each exam's buildings beyond the first."""
    return max(0, len({room.building for room in rooms}) - 1)


@_declare(
    ExamFamily.SHARING,
    "Different lengths in one room",
    "Экзамены разной длины в одной аудитории",
    "differ in length",
)
def mixed_durations(rule: Rule, minutes: list[int]) -> int:
    """For each room and sitting, the different lengths beyond the first."""
    return len(set(minutes)) - 1


@_declare(
    ExamFamily.DUTY,
    "Too few invigilators",
    "Не хватает наблюдателей",
    "cannot be given enough invigilators",
    needs=("value",),
)
def invigilators(rule: Rule, students: int, present: int) -> int:
    """Invigilators that rooms lack: each in use needs one for every value students."""
    return max(0, max(1, -(-students // max(1, rule.value or 1))) - present)
