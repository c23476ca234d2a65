"""Any term as a `.fet` file with its timetable locked, in the spelling of version 6, which 7 also reads."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pipeline.formats.fet.document import Markup, content, section, write_xml
from pipeline.formats.fet.export.class_rules import add_rules
from pipeline.formats.fet.export.draft import Cell, Draft
from pipeline.formats.fet.export.student_sets import years
from pipeline.formats.fet.institution import ANY_NUMBER
from pipeline.formats.fet.numbering import Activity
from pipeline.model.as_taught import as_taught
from pipeline.model.names import shown
from pipeline.model.term import Room, Term
from pipeline.model.timetable import Timetable
from pipeline.model.wording import listing
from pipeline.rules.selection import Binding, bindings_of

NO_SUBJECT = "(no subject)"
_ABSENCES = {
    "teacher": ("TeacherNotAvailableTimes", "Teacher"),
    "group": ("StudentsSetNotAvailableTimes", "Students"),
    "room": ("RoomNotAvailableTimes", "Room"),
}


def write_fet(term: Term, timetable: Timetable, path: Path | str) -> list[str]:
    """Returns what FET cannot express, which also stands in the file's comments."""
    term = as_taught(term, timetable)
    draft = Draft(term, timetable)
    bindings = bindings_of(term, draft.students)
    draft.add("BasicCompulsoryTime")
    draft.add("BasicCompulsorySpace")
    _add_layers(draft)
    _add_absences(draft)
    _note_dates(draft)
    _note_choices(draft)
    _add_room_needs(draft, bindings)
    add_rules(draft, bindings)
    for activity in draft.activities:
        _lock(draft, activity)
    for skipped in term.skipped:
        draft.note(f"{skipped} was skipped on import")
    write_xml(Path(path), f'<fet version="6.8.5">\n{"".join(_sections(draft, bindings))}</fet>\n')
    return list(draft.notes)


def _sections(draft: Draft, bindings: list[Binding]) -> list[str]:
    term, layout = draft.term, draft.layout
    must_fit = _bound(term, bindings, "room_capacity")
    if len(must_fit) < len(term.assignments):
        draft.note("activities that may overfill a room are given 0 students: FET never overfills one")
    activities = [_activity(draft, one, one.meeting.assignment.name in must_fit) for one in draft.activities]
    comments = "\n".join(["Not carried over to FET:", *draft.notes]) if draft.notes else ""
    return [
        content(Mode="Official", Institution_Name=term.name, Comments=comments) + "\n",
        section("Days_List", [content(Number_of_Days=len(layout.days)), *_named("Day", layout.days)]),
        section("Hours_List", [content(Number_of_Hours=len(layout.hours)), *_named("Hour", layout.hours)]),
        section("Subjects_List", _named("Subject", (row.subject or NO_SUBJECT for row in term.assignments))),
        section("Activity_Tags_List", _named("Activity_Tag", draft.tags)),
        section("Teachers_List", _named("Teacher", (row.name for row in term.teachers))),
        section("Students_List", years(term, draft.students)),
        section("Activities_List", activities),
        section("Buildings_List", _named("Building", (row.building for row in term.rooms if row.building))),
        section("Rooms_List", map(_room, _real_rooms_first(draft))),
        section("Time_Constraints_List", draft.time),
        section("Space_Constraints_List", draft.space),
    ]


def _bound(term: Term, bindings: list[Binding], *rules: str) -> set[str]:
    """The assignments that a hard rule of these names binds."""
    hard = (members for rule, members in bindings if rule.rule in rules and rule.weight is None)
    return {term.assignments[i].name for members in hard for i in members}


def _named(tag: str, names: Iterable[str]) -> list[Markup]:
    return [content(**{tag: content(Name=name)}) for name in dict.fromkeys(names)]


def _activity(draft: Draft, activity: Activity, must_fit: bool) -> Markup:
    row = activity.meeting.assignment
    seats = draft.students.seats(row) if must_fit else 0
    fields = content(
        Teacher=row.teachers,
        Subject=row.subject or NO_SUBJECT,
        Activity_Tag=[*dict.fromkeys(filter(None, (row.kind, *row.tags))), *draft.added_tags[activity.id]],
        Students=row.groups,
        Duration=row.length,
        Total_Duration=row.length,
        Id=activity.id,
        Activity_Group_Id=0,
        Number_Of_Students=None if seats == sum(draft.students.size_of[g] for g in row.groups) else seats,
        Active=True,
        Comments=row.name,
    )
    return content(Activity=fields)


def _real_rooms_first(draft: Draft) -> list[Room]:
    rooms = (room for room in draft.term.rooms if room.name not in draft.virtual)
    return sorted(rooms, key=lambda room: bool(room.parts))


def _room(room: Room) -> Markup:
    fields = content(
        Name=room.name,
        Building=room.building,
        Capacity=ANY_NUMBER if room.capacity is None else room.capacity,
        Virtual=bool(room.parts),
        Number_of_Sets_of_Real_Rooms=len(room.parts) or None,
        Set_of_Real_Rooms=[content(Number_of_Real_Rooms=len(part), Real_Room=part) for part in room.parts],
    )
    return content(Room=fields)


def _add_layers(draft: Draft) -> None:
    if len(draft.layers) == 1:
        return
    draft.note(
        f"FET has one week, so each of the {len(draft.layers)} sets of weeks has days of its own; "
        "once unlocked, a class may take different times in them"
    )
    for layer in draft.layers:
        own = [activity for activity in draft.activities if activity.layer == layer]
        draft.prefer_times(own, draft.cells(layers=[layer]), None)


def _add_absences(draft: Draft) -> None:
    closed: dict[tuple[str, str], set[Cell]] = defaultdict(set)
    for row in draft.term.absences:
        weeks, name = draft.term.mask(row.weeks), row.name or ""
        layers = [layer for layer in draft.layers if draft.layout.layers[layer] & weeks]
        if layers and not (row.kind == "room" and name in draft.virtual):
            closed[row.kind, name] |= draft.cells([(row.day, row.period)], layers)
    for (kind, name), cells in closed.items():
        if kind == "all":
            draft.add("BreakTimes", None, **draft.times("Break_Time", cells))
        elif kind == "assignment":
            draft.prefer_times(draft.of_assignment[name], draft.cells() - cells, None)
        else:
            constraint, field = _ABSENCES[kind]
            draft.add(constraint, None, **{field: name}, **draft.times("Not_Available_Time", cells))


def _note_dates(draft: Draft) -> None:
    term = draft.term
    if term.holidays:
        draft.note("holidays are left out: FET has no dates")
    if term.dated_absences:
        draft.note("absences by dates are left out: FET has no dates")
    if term.day_bells:
        draft.note("the bell times of single days are left out: FET's hours are the same every day")
    if any(row.note or row.link for row in term.assignments):
        draft.note("the notes and links of assignments are left out")
    if any(row.total and row.per_week % 1 for row in term.assignments):
        draft.note("FET cannot choose the weeks of a total: each class is held to those that it has here")


def _note_choices(draft: Draft) -> None:
    term = draft.term
    if term.students:
        draft.note(
            "students and their enrolments are left out, with the sections' limits: once unlocked, "
            "classes that share enrolled students may meet at the same time"
        )
    pooled = [row for row in term.assignments if row.pools]
    if any(row.teachers != row.sure_teachers for row in pooled):
        draft.note("FET cannot choose from a pool of teachers: each class keeps those that it has here")
    if vacant := [shown(row.name) for row in pooled if row.teachers == row.sure_teachers]:
        draft.note(f"the pools of {listing(vacant)} are left out: nobody has been chosen from them yet")


def _add_room_needs(draft: Draft, bindings: list[Binding]) -> None:
    """Lists of rooms and features become preferred rooms: without any, FET gives an activity no room."""
    term = draft.term
    needs: dict[tuple[tuple[str, ...], frozenset[str]], list[Activity]] = defaultdict(list)
    listed_by_rule = _bound(term, bindings, "preferred_rooms", "home_rooms")
    for row in term.assignments:
        if row.needs_room and (row.rooms or row.features or row.name not in listed_by_rule):
            needs[row.rooms, frozenset(row.features)] += draft.of_assignment[row.name]
    for (names, features), activities in needs.items():
        rooms = [term.room[name] for name in names] or term.rooms
        if fitting := [room.name for room in rooms if features.issubset(room.features)]:
            draft.prefer_rooms(activities, fitting, None)
        else:
            draft.note(
                f'"{activities[0].meeting.assignment.name}" and others like it have no room to ask for'
            )


def _lock(draft: Draft, activity: Activity) -> None:
    """What `fixed` pins is locked permanently, so that it stays when the rest is unlocked in FET."""
    id_, meeting, layer, placement = activity
    fixed = meeting.fixed
    pinned = (fixed.day, fixed.period) if fixed else (None, None)
    day, period = (placement.day, placement.period) if placement else pinned
    if day is not None and period is not None:
        draft.add(
            "ActivityPreferredStartingTime",
            Activity_Id=id_,
            Preferred_Day=draft.layout.day(layer, day),
            Preferred_Hour=draft.layout.hours[period],
            Permanently_Locked=(day, period) == pinned,
        )
    if pinned not in ((None, None), (day, period)) or pinned.count(None) == 1:
        draft.prefer_times([activity], draft.cells([pinned], [layer]), None, starts=True)
    if room := placement.room if placement else fixed and fixed.room:
        real = placement.parts if placement else ()
        draft.add(
            "ActivityPreferredRoom",
            Activity_Id=id_,
            Room=draft.virtual.get(room, room),
            Number_of_Real_Rooms=len(real) or None,
            Real_Room=real,
            Permanently_Locked=room in draft.virtual or (fixed is not None and fixed.room == room),
        )
