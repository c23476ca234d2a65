"""Small random `.fet` files, each with one hard constraint of a given type, as FET 6.8.5 spells it."""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from random import Random

from pipeline.formats.fet.document import Markup, content, write_xml

DAYS, HOURS = ("Mon", "Tue", "Wed"), ("h1", "h2", "h3", "h4", "h5")
TEACHERS, SETS, TAGS = ("Ann", "Bob"), ("A", "B", "Year"), ("lab", "talk", "sport")
REAL_ROOMS = ("R1", "R2", "R3")
ROOMS = (*REAL_ROOMS, "Gym")  # a virtual room, of R3 and one of the others
IDS = range(1, 9)

Fields = dict[str, object]


def constraint(name: str, **fields: object) -> Markup:
    return content(**{f"Constraint{name}": content(Weight_Percentage=100, **fields)})


def _named(tag: str, names: tuple[str, ...]) -> Markup:
    return content(**{tag: [content(Name=name) for name in names]})


def _listed(ids: list[int]) -> Fields:
    return {"Number_of_Activities": len(ids), "Activity_Id": ids}


def _slots(rng: Random, tag: str, count: int, stem: str = "") -> Fields:
    cells = rng.sample(list(product(DAYS, HOURS)), count)
    rows = [content(**{f"{stem}Day": day, f"{stem}Hour": hour}) for day, hour in cells]
    return {f"Number_of_{tag}s": count, tag: rows}


def _in_slots(rng: Random, count: int) -> Fields:
    return _listed(rng.sample(IDS, 5)) | _slots(rng, "Selected_Time_Slot", count, "Selected_")


def _simultaneous(rng: Random) -> Fields:
    allows_empty = rng.random() < 0.5
    least = {"Min_Number_of_Simultaneous_Activities": 2 if allows_empty else rng.randint(1, 2)}
    return _in_slots(rng, 8 if allows_empty else 2) | least | {"Allow_Empty_Slots": allows_empty}


def _two_sets(rng: Random) -> Fields:
    ids, split = rng.sample(IDS, 4), rng.randint(1, 3)
    return {
        "First_Activities_Ids_Set": content(**_listed(ids[:split])),
        "Second_Activities_Ids_Set": content(**_listed(ids[split:])),
    }


def _tags(rng: Random) -> Fields:
    tags = rng.sample(TAGS, rng.randint(2, 3))
    return {"Number_of_Activity_Tags": len(tags), "Activity_Tag": tags}


def _filter(rng: Random) -> Fields:
    return {
        "Teacher_Name": rng.choice(("", "", *TEACHERS)),
        "Students_Name": rng.choice(("", "", *SETS)),
        "Subject_Name": "",
        "Activity_Tag_Name": rng.choice(TAGS[1:]),
    }


def _closed_room(rng: Random) -> Fields:
    return {"Teacher": rng.choice(TEACHERS), "Room": rng.choice(ROOMS)} | _slots(rng, "Not_Available_Time", 8)


def _personal(people: str, name: str) -> Callable[[Random], Fields]:
    def draw(rng: Random) -> Fields:
        suffix = "_Name" if people.startswith("Teacher") and "Hours" in name else ""
        whose: dict[str, Fields] = {
            "Teacher": {f"Teacher{suffix}": rng.choice(TEACHERS)},
            "StudentsSet": {"Students": rng.choice(SETS)},
        }
        if name in _ON_ROOMS:
            field, values = _ON_ROOMS[name]
            return whose.get(people, {}) | {field: rng.choice(values)}
        allows_empty = rng.random() < 0.5
        least = {"Minimum_Hours_Daily": 2 if allows_empty else 1, "Allow_Empty_Days": allows_empty}
        return whose.get(people, {}) | {f"Activity_Tag{suffix}": TAGS[0]} | least

    return draw


_ON_ROOMS = {
    "MaxRoomChangesPerDay": ("Max_Room_Changes_Per_Day", (0, 1)),
    "MaxRoomChangesPerWeek": ("Max_Room_Changes_Per_Week", (0, 1, 2)),
    "MinGapsBetweenRoomChanges": ("Min_Gaps_Between_Room_Changes", (1, 2)),
}
_ENDS = (("Begin", "Students"), ("Begin", "Teachers"), ("End", "Teachers"))

# Types that FET's own examples of the official mode never use, each with a way to draw its fields
TYPES: dict[str, Callable[[Random], Fields]] = {
    **{
        people + name: _personal(people, name)
        for name in (*_ON_ROOMS, "ActivityTagMinHoursDaily")
        for people in ("Teacher", "Teachers", "StudentsSet", "Students")
    },
    **{f"Activity{verb}s{whose}Day": lambda rng: {"Activity_Id": rng.choice(IDS)} for verb, whose in _ENDS},
    **{f"Activities{verb}{whose}Day": _filter for verb, whose in _ENDS},
    "ActivitiesMinSimultaneousInSelectedTimeSlots": _simultaneous,
    "ActivitiesOccupyMinTimeSlotsFromSelection": lambda rng: (
        _in_slots(rng, 5) | {"Min_Number_of_Occupied_Time_Slots": rng.randint(2, 4)}
    ),
    "ActivityTagsNotOverlapping": _tags,
    "TwoSetsOfActivitiesOrdered": _two_sets,
    "TeacherRoomNotAvailableTimes": _closed_room,
}


def _activity(rng: Random, id_: int) -> Markup:
    length = rng.choice((1, 1, 1, 2))
    return content(
        Teacher=rng.sample(TEACHERS, rng.choice((0, 1, 1, 1, 1, 1, 2))),
        Subject="Maths",
        Activity_Tag=rng.choice((None, TAGS[0], TAGS[0], TAGS[0], *TAGS)),
        Students=rng.choice((None, *SETS[:2], *SETS)),
        Duration=length,
        Total_Duration=length,
        Id=id_,
        Activity_Group_Id=0,
    )


def _rooms() -> Markup:
    sets = [content(Number_of_Real_Rooms=len(own), Real_Room=own) for own in (REAL_ROOMS[2:], REAL_ROOMS[:2])]
    gym = content(
        Name="Gym", Capacity=99, Virtual=True, Number_of_Sets_of_Real_Rooms=2, Set_of_Real_Rooms=sets
    )
    return content(Room=[*(content(Name=name, Capacity=99) for name in REAL_ROOMS), gym])


def write_random_file(path: Path, name: str, rng: Random) -> None:
    """Eight activities, most with a choice of two rooms; a break, an absence, and the constraint."""
    groups = [content(Name=group, Number_of_Students=10) for group in SETS[:2]]
    time = [
        constraint("BasicCompulsoryTime"),
        constraint("BreakTimes", **_slots(rng, "Break_Time", 1)),
        constraint("TeacherNotAvailableTimes", Teacher=TEACHERS[0], **_slots(rng, "Not_Available_Time", 1)),
    ]
    space = [constraint("BasicCompulsorySpace")]
    for id_ in rng.sample(IDS, 6):
        rooms = {"Number_of_Preferred_Rooms": 2, "Preferred_Room": rng.sample(ROOMS, 2)}
        space.append(constraint("ActivityPreferredRooms", Activity_Id=id_, **rooms))
    (space if "Room" in name else time).append(constraint(name, **TYPES[name](rng)))
    body = content(
        Mode="Official",
        Days_List=Markup(content(Number_of_Days=len(DAYS)) + _named("Day", DAYS)),
        Hours_List=Markup(content(Number_of_Hours=len(HOURS)) + _named("Hour", HOURS)),
        Subjects_List=_named("Subject", ("Maths",)),
        Activity_Tags_List=_named("Activity_Tag", TAGS),
        Teachers_List=_named("Teacher", TEACHERS),
        Students_List=content(Year=content(Name=SETS[2], Number_of_Students=20, Group=groups)),
        Activities_List=content(Activity=[_activity(rng, id_) for id_ in IDS]),
        Rooms_List=_rooms(),
        Time_Constraints_List=Markup("\n".join(time)),
        Space_Constraints_List=Markup("\n".join(space)),
    )
    write_xml(path, f'<fet version="6.8.5">{body}</fet>\n')
