"""Rules on a person's day and week as FET constraints: the mapping table, read backwards."""

from collections import defaultdict
from dataclasses import replace
from itertools import product

from pipeline.formats.fet.constraint_types import PERSONAL, Meaning
from pipeline.formats.fet.export.draft import Draft, InexpressibleError, listed
from pipeline.formats.fet.numbering import Activity
from pipeline.model.rules import Rule
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import counts


def add_personal(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    """Add a PERSON rule, or raise `InexpressibleError`."""
    if rule.rule == "lunch_break":
        _add_lunch_break(draft, rule, members)
        return
    if rule.rule == "max_classes_per_room":
        _add_closed_rooms(draft, rule, members)
        return
    if rule.rule == "max_single_gaps":
        raise InexpressibleError("FET has it only from version 7")
    every_day_of_a_kind = (
        rule.rule == "min_days_per_week" and rule.kind and rule.value == len(draft.term.days)
    )
    written = replace(rule, rule="min_periods_per_day", value=1) if every_day_of_a_kind else rule
    name, meaning = _type_of(written)
    if len(draft.layers) > 1 and _needs_one_week(rule):
        raise InexpressibleError("FET would count all the weeks as one")
    if _sees_no_class(draft, rule) or draft.always_holds(rule):
        return
    teachers, fields = rule.target == "teacher", _fields(draft, written, name, meaning)
    if every_day_of_a_kind:
        fields["Allow_Empty_Days"] = False
    if name == "MinDaysPerWeek" and not teachers:
        if rule.value != len(draft.term.days):
            raise InexpressibleError("FET can ask students only to come on every day")
        name, fields = "MinHoursDaily", {"Minimum_Hours_Daily": 1, "Allow_Empty_Days": False}
    names = _with_classes(draft, rule) if rule.rule == "min_days_per_week" else rule.names or None
    if names is None:
        draft.add(("Teachers" if teachers else "Students") + name, rule.weight, **fields)
    is_short = "Changes" in name or rule.then_kind
    who = "Students" if not teachers else "Teacher" if is_short else "Teacher_Name"
    for person in names or ():
        draft.add(("Teacher" if teachers else "StudentsSet") + name, rule.weight, **{who: person}, **fields)


def _type_of(rule: Rule) -> tuple[str, Meaning]:
    types = [(name, meaning) for name, meaning in PERSONAL.items() if meaning.rule == rule.rule]
    if not types or (rule.rule == "early_start" and rule.target == "teacher"):
        raise InexpressibleError("FET has no such constraint")
    for name, meaning in types:
        same_kinds = len(meaning.tags) == bool(rule.kind) + bool(rule.then_kind)
        one_tag = len(set(meaning.tags)) == 1
        fits_tags = same_kinds and (not rule.then_kind or one_tag == (rule.kind == rule.then_kind))
        if fits_tags and ("Interval" in name) == bool(rule.times) and not rule.subject:
            return name, meaning
    raise InexpressibleError("FET cannot narrow it to that subject or kind")


def _needs_one_week(rule: Rule) -> bool:
    """A weekly allowance of nothing is the same however many weeks it covers."""
    column = CATALOGUE[rule.rule].week_column
    return bool(column and getattr(rule, column))


def _sees_no_class(draft: Draft, rule: Rule) -> bool:
    return any(kind and kind not in draft.tags for kind in (rule.kind, rule.then_kind))


def _fields(draft: Draft, rule: Rule, name: str, meaning: Meaning) -> dict[str, object]:
    teachers, value = rule.target == "teacher", rule.value or 0
    if rule.rule == "early_start":
        value = min(value, len(draft.term.days))
    fields: dict[str, object] = {meaning.value: value}
    suffix = "_Name" if teachers and "Hours" in name else ""
    fields |= {
        tag + suffix: kind for tag, kind in zip(meaning.tags, (rule.kind, rule.then_kind), strict=False)
    }
    if rule.rule == "max_span_per_day" and rule.option > teachers:
        raise InexpressibleError("FET allows one longer day to a teacher, and none to students")
    if meaning.option and (teachers or rule.rule != "max_span_per_day"):
        fields[meaning.option[0]] = bool(rule.option)
    if rule.rule == "min_periods_per_day":
        fields["Allow_Empty_Days"] = True
    if rule.rule == "travel_time" and draft.term.travel:
        raise InexpressibleError("FET has no table of travel times")
    return fields | (_interval(draft, rule) if rule.times else {})


def _interval(draft: Draft, rule: Rule) -> dict[str, object]:
    cells = draft.cells(rule.times)
    start, end = min(cell[2] for cell in cells), max(cell[2] for cell in cells) + 1
    if cells != draft.cells((None, period) for period in range(start, end)):
        raise InexpressibleError("FET needs one unbroken interval, the same on every day")
    hours = [*draft.layout.hours, ""]
    return {"Interval_Start_Hour": hours[start], "Interval_End_Hour": hours[end]}


def _activities_by_person(draft: Draft, rule: Rule) -> dict[str, list[Activity]]:
    own = defaultdict(list)
    for activity in draft.activities:
        row = activity.meeting.assignment
        if counts(rule, row):
            units = (draft.students.units[unit] for unit in sorted(draft.students.attending(row)))
            for person in row.teachers if rule.target == "teacher" else units:
                own[person].append(activity)
    return own


def _with_classes(draft: Draft, rule: Rule) -> tuple[str, ...] | None:
    """Whom the rule selects, without those who have no class: FET would demand days of them too."""
    if rule.target == "teacher":
        people = rule.names or tuple(row.name for row in draft.term.teachers)
    else:
        students = draft.students
        chosen = {students.units[unit] for name in rule.names for unit in students.units_of[name]}
        people = tuple(sorted(chosen)) or students.units
    busy = _activities_by_person(draft, rule)
    kept = tuple(person for person in people if person in busy)
    return kept if kept != people else rule.names or None


def _add_lunch_break(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    """For each person and day, a limit on the slots that their activities take."""
    own, days = _activities_by_person(draft, rule), defaultdict(set)
    for cell in draft.cells(rule.times):
        days[cell[:2]].add(cell)
    for member in members:
        person = (
            draft.term.teachers[member].name if rule.target == "teacher" else draft.students.units[member]
        )
        for (layer, _), cells in sorted(days.items()):
            if activities := [one for one in own[person] if one.layer == layer]:
                draft.add(
                    "ActivitiesOccupyMaxTimeSlotsFromSelection",
                    rule.weight,
                    **listed(activities),
                    **draft.times("Selected_Time_Slot", cells),
                    Max_Number_of_Occupied_Time_Slots=max(0, len(cells) - (rule.value or 0)),
                )


def _add_closed_rooms(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    """A limit of no classes in a room is the times at which a teacher may not have it."""
    if rule.target != "teacher" or rule.subject or rule.kind:
        raise InexpressibleError("FET has it only for all the classes of a teacher")
    if rule.value or rule.option:
        raise InexpressibleError("FET has it only from version 7")
    times = draft.times("Not_Available_Time", draft.cells(rule.times or [(None, None)]))
    for member, room in product(members, rule.rooms or draft.term.room):
        whose = {"Teacher": draft.term.teachers[member].name, "Room": draft.virtual.get(room, room)}
        draft.add("TeacherRoomNotAvailableTimes", rule.weight, **whose, **times)
