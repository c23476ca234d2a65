"""A term's rules as FET constraints. Each one that FET cannot say leaves a note."""

from collections import Counter, defaultdict
from itertools import product

from pipeline.formats.fet.constraint_types import MOST_ON_A_DAY, NUMBERED_FIELDS, TYPES, Scope
from pipeline.formats.fet.export.draft import Draft, InexpressibleError, listed
from pipeline.formats.fet.export.personal_rules import add_personal
from pipeline.formats.fet.numbering import Activity
from pipeline.model.rules import Rule
from pipeline.model.term import has_kind
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family
from pipeline.rules.selection import DEFAULT_SOURCE, Binding

_MAY_BE_SOFT = {
    *("max_periods_per_day", "max_periods_in_a_row", "room_forbidden_times"),
    *("preferred_starts", "preferred_times", "forbidden_times", "preferred_rooms", "forbidden_rooms"),
    *("home_rooms", "min_days_between", "max_days_between", "min_gap_between", "not_overlapping"),
    *("same_start", "same_day", "same_period", "grouped", "consecutive", "ordered", "ordered_if_same_day"),
    *("kinds_not_overlapping", "max_classes_per_room"),
}
_RELATIONS = {
    meaning.rule: name
    for name, meaning in TYPES.items()
    if meaning.scope in (Scope.RELATED, Scope.NUMBERED) or "Selec" in name
} | dict.fromkeys(("same_room", "room_stability"), "ActivitiesOccupyMaxDifferentRooms")
_ENDS_OF_DAY = {"first_in_day": "ActivityBegins", "last_in_day": "ActivityEnds"}
_OVER_ALL_LAYERS = ("same_period", "same_room", "room_stability", "max_different_rooms")
_BY_MIN_DAYS = ("min_days_between", "consecutive_if_same_day", "max_classes_per_day")


def add_rules(draft: Draft, bindings: list[Binding]) -> None:
    spreads: dict[tuple[int, ...], list[Rule]] = defaultdict(list)
    for rule, members in bindings:
        if rule.source == DEFAULT_SOURCE and rule.weight is not None:
            draft.note("the default costs are left out: FET does not minimise costs")
        elif rule.target == "student" or CATALOGUE[rule.rule].family is Family.SECTIONS:
            draft.note(f"{rule.rule} is left out for enrolled students: the file has none")
        elif rule.weight is not None and rule.rule not in _MAY_BE_SOFT:
            leave_out(draft, rule, "FET has no soft constraint for it")
        elif rule.rule == "kinds_not_overlapping":
            _add_kinds_apart(draft, rule, members)
        elif rule.rule in _BY_MIN_DAYS:
            spreads[members].append(rule)
        else:
            try:
                _ADD_FAMILY.get(CATALOGUE[rule.rule].family, _add_relation)(draft, rule, members)
            except InexpressibleError as reason:
                leave_out(draft, rule, str(reason))
    for (members, rules), layer in product(spreads.items(), draft.layers):
        _add_min_days(draft, rules, draft.of(members, layer))


def leave_out(draft: Draft, rule: Rule, reason: str) -> None:
    names = ";".join(rule.names[:3]) + (";…" if len(rule.names) > 3 else "")
    whom = f"{rule.target}:{names}" if names else f"{rule.target}s"
    draft.note(f"{rule.rule} for {whom} is left out: {reason}")


def _add_price(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    activities = draft.of(members)
    if rule.rule in ("preferred_starts", "preferred_times"):
        draft.prefer_times(activities, draft.cells(rule.times), rule.weight, rule.rule == "preferred_starts")
    elif rule.rule == "forbidden_times":
        draft.prefer_times(activities, draft.cells() - draft.cells(rule.times), rule.weight)
    elif rule.rule in ("preferred_rooms", "home_rooms"):
        draft.prefer_rooms(activities, rule.rooms, rule.weight)
    elif rule.rule == "forbidden_rooms":
        others = [room.name for room in draft.term.rooms if room.name not in rule.rooms]
        roomed = [one for one in activities if one.meeting.assignment.needs_room]
        if not others or any(
            not (row := one.meeting.assignment).needs_room and row.rooms for one in activities
        ):
            raise InexpressibleError("FET cannot forbid a room without asking for another")
        draft.prefer_rooms(roomed, others, rule.weight)
    elif rule.rule in _ENDS_OF_DAY:
        name = _ENDS_OF_DAY[rule.rule] + ("TeachersDay" if rule.option else "StudentsDay")
        for activity in activities:
            row = activity.meeting.assignment
            if row.teachers if rule.option else row.groups:
                draft.add(name, Activity_Id=activity.id)
    elif rule.rule != "room_capacity":  # which FET always holds
        raise InexpressibleError("FET has no such constraint")


def _add_room_times(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    if not CATALOGUE[rule.rule].closes_rooms:
        raise InexpressibleError("FET has no such constraint")
    times = draft.times("Not_Available_Time", draft.cells(rule.times))
    for name in (draft.term.rooms[i].name for i in members):
        draft.add("RoomNotAvailableTimes", rule.weight, Room=draft.virtual.get(name, name), **times)


def _add_sequence(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    if rule.rule not in _RELATIONS:
        raise InexpressibleError("FET has no such constraint")
    sides = [(draft.of(members[:1], layer), draft.of(members[1:], layer)) for layer in draft.layers]
    sides = [(first, second) for first, second in sides if first and second]
    if rule.rule != "ordered_if_same_day" and any(len(first) > 1 for first, _ in sides):
        raise InexpressibleError("FET cannot choose which of several classes comes first")
    for first, second in (pair for side in sides for pair in product(*side)):
        draft.add(
            _RELATIONS[rule.rule], rule.weight, First_Activity_Id=first.id, Second_Activity_Id=second.id
        )


def _add_relation(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    if rule.rule not in _RELATIONS:
        raise InexpressibleError("FET has no such constraint")
    name = _RELATIONS[rule.rule]
    if rule.rule in ("same_start", "same_day") and len(draft.layers) > 1:
        draft.note(f"{rule.rule} holds only among classes of the same weeks")
    for layer in (None,) if rule.rule in _OVER_ALL_LAYERS else draft.layers:
        activities = draft.of(members, layer)
        fields = {TYPES[name].value: 1 if rule.value is None else rule.value} if TYPES[name].value else {}
        if "Selec" in name:
            _add_in_slots(draft, rule, activities, layer or 0)
        elif len(activities) < 2 or draft.always_holds(rule):
            continue
        elif rule.rule == "grouped":
            _add_grouped(draft, rule, activities)
        else:
            draft.add(name, rule.weight, **listed(activities), **fields)


def _add_in_slots(draft: Draft, rule: Rule, activities: list[Activity], layer: int) -> None:
    name = _RELATIONS[rule.rule]
    meaning, is_minimum = TYPES[name], CATALOGUE[rule.rule].value_is_minimum
    if is_minimum and not rule.value:
        return
    if not activities:
        if is_minimum and not rule.option:
            draft.note(f"{rule.rule} holds only in the weeks in which one of its classes meets")
        return
    times = draft.times("Selected_Time_Slot", draft.cells(rule.times or [(None, None)], [layer]))
    flags = {meaning.option[0]: bool(rule.option)} if meaning.option else {}
    draft.add(name, None, **listed(activities), **times, **{meaning.value: rule.value}, **flags)


def _add_kinds_apart(draft: Draft, rule: Rule, members: tuple[int, ...]) -> None:
    """By tags where FET can: for all their activities, of which none has both. Else pair by pair."""
    first, second = (
        [one for one in draft.of(members) if has_kind(one.meeting.assignment, kind)]
        for kind in (rule.kind, rule.then_kind)
    )
    if not first or not second:
        return
    if not (rule.names or rule.subject or {one.id for one in first} & {one.id for one in second}):
        tags = [rule.kind, rule.then_kind]
        draft.add("ActivityTagsNotOverlapping", rule.weight, Number_of_Activity_Tags=2, Activity_Tag=tags)
        return
    for one, other in product(first, second):
        if one.layer == other.layer and one.id != other.id:
            pair = sorted((one, other), key=lambda activity: activity.id)
            draft.add("ActivitiesNotOverlapping", rule.weight, **listed(pair))


def _add_grouped(draft: Draft, rule: Rule, activities: list[Activity]) -> None:
    if len(activities) > len(NUMBERED_FIELDS):
        raise InexpressibleError("FET groups at most three activities")
    ids = {field: activity.id for field, activity in zip(NUMBERED_FIELDS, activities, strict=False)}
    draft.add("TwoActivitiesGrouped" if len(ids) == 2 else "ThreeActivitiesGrouped", rule.weight, **ids)


def _add_min_days(draft: Draft, rules: list[Rule], activities: list[Activity]) -> None:
    """One FET constraint says up to three rules: days between, at most two a day, and side by side."""
    if len(activities) < 2:
        return
    consecutive = any(rule.rule == "consecutive_if_same_day" for rule in rules)
    on_a_day = Counter(one.placement.day for one in activities if one.placement)
    days = len(draft.term.days)
    crowded = max(on_a_day.values(), default=0) > MOST_ON_A_DAY or len(activities) > MOST_ON_A_DAY * days
    wanted: list[tuple[int, float | None]] = []
    two_a_day = consecutive
    for rule in rules:
        value = rule.value or 0
        if rule.rule == "max_classes_per_day":
            if value == 1:
                wanted.append((1, None))
            elif value == MOST_ON_A_DAY:
                two_a_day = True
            elif value < len(activities):
                leave_out(draft, rule, "FET can limit them only to one or two a day")
        elif rule.rule == "min_days_between" and value:
            if rule.weight is not None and crowded:
                leave_out(draft, rule, "FET would then forbid three of the classes on one day")
            elif value >= days:
                leave_out(draft, rule, "FET needs fewer days between than the week has")
            else:
                wanted.append((value, rule.weight))
    for value, weight in wanted or ([(1, 0)] if two_a_day else []):
        fields = {"Consecutive_If_Same_Day": consecutive, **listed(activities), "MinDays": value}
        draft.add("MinDaysBetweenActivities", weight, **fields)


_ADD_FAMILY = {
    Family.PERSON: add_personal,
    Family.PRICE: _add_price,
    Family.ROOM: _add_room_times,
    Family.SEQUENCE: _add_sequence,
}
