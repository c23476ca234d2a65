"""FET's constraints as rules, absences and fixed classes, by the mapping table and with FET's quirks."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, product
from xml.etree.ElementTree import Element

from pipeline.formats.fet.constraint_types import (
    KNOWN_FIELDS,
    LEAST_DAYS_FIELD,
    MOST_ON_A_DAY,
    NUMBERED_FIELDS,
    SET_FIELDS,
    SLOT_FIELDS,
    TYPES,
    Meaning,
    Scope,
)
from pipeline.formats.fet.fields import FieldError, Fields
from pipeline.formats.fet.institution import Institution
from pipeline.formats.fet.remarks import placed_constraints
from pipeline.formats.fet.virtual_rooms import real_rooms_in_order
from pipeline.model.rules import Rule, Slot
from pipeline.model.size_limits import MAX_ROWS
from pipeline.model.term import Absence, Fixed

_PEOPLE_IN_ALL = {Scope.EVERYONE: "assignment", Scope.TEACHERS: "teacher", Scope.STUDENTS: "group"}
_ABSENCES_IF_HARD = ("forbidden_times", "room_forbidden_times")
_OF_SELECTED_SLOTS = ("max_slots_used", "max_at_once", "min_at_once", "max_single_gaps", *_ABSENCES_IF_HARD)


class Constraints:
    def __init__(self, institution: Institution) -> None:
        self.institution = institution
        self.rules: list[Rule] = []
        self.absences: dict[Absence, None] = {}
        self.fixed: dict[str, Fixed] = {}
        self.real_rooms: dict[tuple[str, str], tuple[str, ...]] = {}  # by activity and virtual room
        self.unsupported: Counter[str] = Counter()
        self._slots: dict[tuple[object, ...], tuple[int, int]] = {}
        for place, element in placed_constraints(institution.root):
            source = f"{institution.file}, {place}"
            with institution.problems.at(source):
                self._read(element, source)
            if institution.problems.full:
                return

    def _read(self, element: Element, source: str) -> None:
        fields, name = Fields(element), element.tag.removeprefix("Constraint")
        if not fields.flag("Active", True):
            return
        meaning = TYPES.get(name)
        unknown = [t for t in fields.children if t not in KNOWN_FIELDS and not t.startswith("Number")]
        if meaning is None or unknown:
            self.unsupported[f"{element.tag} with <{unknown[0]}>" if meaning else element.tag] += 1
        elif meaning.scope is not Scope.NOTHING and (selection := self._selection(meaning.scope, fields)):
            kinds = [self.institution.tags[fields.required(tag)] for tag in meaning.tags] + ["", ""]
            rule = Rule(
                meaning.rule,
                *selection,
                value=fields.number(meaning.value) + meaning.value_plus if meaning.value else None,
                weight=_weight(fields),
                times=self._times(name, fields),
                rooms=self._rooms(name, meaning, fields),
                kind=kinds[0],
                then_kind=kinds[1],
                option=int(fields.flag(*meaning.option) if meaning.option else meaning.on_teachers_days),
                source=source,
            )
            if name == "TwoSetsOfActivitiesOrdered":
                self._add_ordered_sets(rule, fields)
            elif name == "ActivityTagsNotOverlapping":
                self._add_tags_apart(rule, fields)
            elif name == "TeacherRoomNotAvailableTimes":
                self._add_closed_room(rule)
            else:
                self._add(rule, fields)

    def _selection(self, scope: Scope, fields: Fields) -> tuple[str, tuple[str, ...]] | None:
        """The rule's target and names; None where it has nothing left to bind."""
        institution = self.institution
        if scope in _PEOPLE_IN_ALL:
            return _PEOPLE_IN_ALL[scope], ()
        if scope is Scope.TEACHER:
            return "teacher", (institution.teachers[fields.required("Teacher")],)
        if scope is Scope.STUDENTS_SET:
            return "group", (institution.sets[fields.required("Students")],)
        if scope is Scope.ROOM:
            return "room", (institution.rooms[fields.required("Room")],)
        if scope is Scope.FILTERED:
            names, least = institution.matching(fields), 1
        elif scope is Scope.NUMBERED:
            ids = [*map(fields.required, NUMBERED_FIELDS[:2]), *fields.texts(NUMBERED_FIELDS[2])]
            names, least = institution.active(ids), len(ids)
        else:
            names, least = institution.active(fields.texts("Activity_Id")), 1 + (scope is Scope.RELATED)
        return ("assignment", names) if len(names) >= least else None

    def _times(self, name: str, fields: Fields) -> tuple[Slot, ...]:
        days, hours = self.institution.days, self.institution.hours
        if "Interval" in name:  # the end hour is outside it, and is empty for the end of the day
            start, last = hours[fields.required("Interval_Start_Hour")], fields.text("Interval_End_Hour")
            end = hours[last] if last else len(hours)
            if end <= start:
                raise FieldError("the interval must end after it starts")
            return tuple((None, hour) for hour in range(start, end))
        if name in ("ActivityPreferredStartingTime", "ActivityPreferredDay"):
            day, hour = fields.text("Day"), fields.text("Hour")
            return ((days[day] if day else None, hours[hour] if hour else None),)
        return tuple(sorted({self._slot(one) for tag in SLOT_FIELDS for one in fields.children.get(tag, ())}))

    def _slot(self, element: Element) -> tuple[int, int]:
        """A large file repeats a few dozen slots many thousand times."""
        key = tuple([(child.tag, child.text) for child in element])
        if key not in self._slots:
            fields, institution = Fields(element), self.institution
            self._slots[key] = (
                institution.days[fields.required("Day")],
                institution.hours[fields.required("Hour")],
            )
        return self._slots[key]

    def _rooms(self, name: str, meaning: Meaning, fields: Fields) -> tuple[str, ...]:
        if meaning.rule == "max_classes_per_room" and not name.startswith("Rooms"):
            return (self.institution.rooms[fields.required("Room")],)
        if meaning.rule not in ("preferred_rooms", "home_rooms"):
            return ()
        if rooms := self.institution.rooms.each(fields.texts("Room") + fields.texts("Preferred_Room")):
            return rooms
        raise FieldError("it names no room; add one, or remove the constraint")

    def _add(self, rule: Rule, fields: Fields) -> None:
        if rule.rule in _OF_SELECTED_SLOTS and not rule.times:
            return
        if rule.rule == "min_slots_used" and not rule.times:
            raise FieldError("it selects no time slot; add one, or remove the constraint")
        if rule.rule in _ABSENCES_IF_HARD and rule.weight is None:
            self._add_absences(rule)
        elif rule.rule == "preferred_starts" and self._can_fix(rule):
            self.fixed[rule.names[0]] = Fixed(rule.names[0], *rule.times[0], source=rule.source)
        elif rule.rule == "min_days_between":
            self._add_min_days(rule, fields.flag("Consecutive_If_Same_Day", True))
        elif rule.rule == "lunch_break":  # FET limits the busy hours, and the rule asks for the idle ones
            if (idle := len(rule.times) - (rule.value or 0)) > 0:
                self.rules.append(replace(rule, value=idle))
        else:
            self.rules.append(rule)
        if rule.rule == "min_periods_per_day" and (days := self._least_days(rule, fields)):
            self.rules.append(replace(rule, rule="min_days_per_week", value=days))
        if rule.rule == "preferred_rooms" and (real := fields.texts("Real_Room")):
            self._fix_real_rooms(rule, self.institution.rooms.each(real))

    def _least_days(self, rule: Rule, fields: Fields) -> int:
        """On how many days a minimum of hours must be met. Only students' whole days default to all."""
        if fields.flag("Allow_Empty_Days", rule.target != "group" or bool(rule.kind)):
            return fields.number_or_none(LEAST_DAYS_FIELD) or 0
        return len(self.institution.days)

    def _add_ordered_sets(self, rule: Rule, fields: Fields) -> None:
        first, second = (self._activities_in(tag, fields) for tag in SET_FIELDS)
        if shared := sorted(set(first) & set(second), key=int):
            raise FieldError(f"activity {shared[0]} is in both sets; take it out of one")
        self._check_room_for(len(first) * len(second))
        self.rules += [replace(rule, names=pair) for pair in product(first, second)]

    def _activities_in(self, tag: str, fields: Fields) -> tuple[str, ...]:
        if not (sets := fields.nested(tag)):
            raise FieldError(f"<{tag}> is missing")
        return self.institution.active([id_ for one in sets for id_ in one.texts("Activity_Id")])

    def _add_tags_apart(self, rule: Rule, fields: Fields) -> None:
        tags = self.institution.tags.each(fields.texts("Activity_Tag"))
        self._check_room_for(len(tags) * (len(tags) - 1) // 2)
        self.rules += [replace(rule, kind=one, then_kind=other) for one, other in combinations(tags, 2)]

    def _check_room_for(self, pairs: int) -> None:
        if len(self.rules) + pairs > MAX_ROWS:
            raise FieldError(f"its {pairs:,} pairs make more than {MAX_ROWS:,} rules; list fewer")

    def _add_closed_room(self, rule: Rule) -> None:
        """FET charges for each period, and the rule for each class, so a weighted one gets a row a slot."""
        lists = [rule.times] if rule.weight is None else [(slot,) for slot in rule.times]
        self.rules += [replace(rule, value=0, times=times) for times in lists if times]

    def _add_absences(self, rule: Rule) -> None:
        kind, name = (rule.target, rule.names[0]) if rule.names else ("all", None)
        closed = Counter(day for day, _ in rule.times)
        for day, hour in rule.times:
            whole_day = closed[day] == len(self.institution.hours)
            self.absences[Absence(kind, name, day, None if whole_day else hour, source=rule.source)] = None

    def _can_fix(self, rule: Rule) -> bool:
        single = len(rule.names) == len(rule.times) == 1 and rule.times[0] != (None, None)
        return single and rule.weight is None and rule.names[0] not in self.fixed

    def _add_min_days(self, rule: Rule, consecutive: bool) -> None:
        """Below 100%, even at 0%, FET still allows only two on a day, side by side if that is asked for."""
        if not rule.value:
            raise FieldError("<MinDays> is 0; give at least 1")
        if rule.weight != 0:
            self.rules.append(rule)
        if rule.weight is None:
            return
        if consecutive:  # of three on a day, two could not be side by side
            self.rules.append(replace(rule, rule="consecutive_if_same_day", value=None, weight=None))
        elif len(rule.names) > MOST_ON_A_DAY:
            self.rules.append(replace(rule, rule="max_classes_per_day", value=MOST_ON_A_DAY, weight=None))

    def _fix_real_rooms(self, rule: Rule, real: tuple[str, ...]) -> None:
        room = self.institution.room_rows.get(rule.rooms[0])
        ordered = real_rooms_in_order(room, tuple(sorted(real))) if room else None
        if ordered is None:
            raise FieldError(f'its real rooms are not one from each set of virtual room "{rule.rooms[0]}"')
        if self.real_rooms.setdefault((rule.names[0], rule.rooms[0]), ordered) != ordered:
            raise FieldError(f"activity {rule.names[0]} is already locked to other real rooms; keep one lock")


def _weight(fields: Fields) -> float | None:
    text = fields.required("Weight_Percentage").strip()
    try:
        percentage = float(text.replace(",", "."))
    except ValueError:
        percentage = -1
    if not 0 <= percentage <= 100:
        raise FieldError(f'<Weight_Percentage> is "{text[:40]}"; write a number from 0 to 100')
    return None if percentage == 100 else percentage
