"""Giving a timetable the people who were chosen, which files and the database hold once per assignment."""

from collections.abc import Mapping

from pipeline.model.timetable import Timetable

People = Mapping[str, tuple[str, ...]]  # by assignment


def with_people(timetable: Timetable, teachers: People, students: People) -> Timetable:
    """Every class with the teachers and the students of its assignment."""
    if not (teachers or students):
        return timetable
    return tuple(
        one.with_people(teachers.get(one.assignment, ()), students.get(one.assignment, ()))
        for one in timetable
    )
