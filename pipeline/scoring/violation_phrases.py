"""The phrases that violations are made of."""

from collections.abc import Iterable

from pipeline.model.students import Students
from pipeline.model.term import Term
from pipeline.model.weeks import ALL, EVEN, ODD, week_text


def spell_weeks(text: str) -> str:
    return f"{text} weeks" if text in (ALL, ODD, EVEN) else f"weeks {text}"


def in_weeks(term: Term, weeks: int) -> str:
    """` in odd weeks`, or nothing for the whole term."""
    text = week_text(weeks, term.week_count)
    return "" if text == ALL else f" in {spell_weeks(text)}"


def day_name(term: Term, day: int) -> str:
    return term.days[day] if 0 <= day < len(term.days) else f"day {day + 1}"


class GroupNames:
    """Names a set of smallest subgroups by the fewest groups that make it up."""

    def __init__(self, students: Students) -> None:
        self.students = students
        self.holding: list[list[str]] = [[] for _ in students.units]
        for name in sorted(students.units_of, key=lambda name: -len(students.units_of[name])):
            for unit in students.units_of[name]:
                self.holding[unit].append(name)
        self._known: dict[frozenset[int], tuple[list[str], list[str]]] = {}

    def of(self, units: Iterable[int]) -> tuple[list[str], list[str]]:
        """What to call them in a sentence, and the rows of `groups` that this refers to."""
        key = frozenset(units)
        if key not in self._known:
            self._known[key] = self._cover(key)
        return self._known[key]

    def _cover(self, units: frozenset[int]) -> tuple[list[str], list[str]]:
        spoken, rows, covered = [], [], set[int]()
        for unit in sorted(units):
            if unit in covered:
                continue
            whole = next((name for name in self.holding[unit] if self.students.units_of[name] <= units), None)
            if whole is None:  # where divisions cross, a unit is only a part of each of its subgroups
                spoken.append(self.students.units[unit])
                rows += [name for name in self.holding[unit] if f" + {name} + " in f" + {spoken[-1]} + "]
            else:
                spoken.append(whole)
                rows.append(whole)
                covered |= self.students.units_of[whole]
        return spoken, list(dict.fromkeys(rows))
