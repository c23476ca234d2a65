"""The faults that FET tolerates in a file, mended in place as FET reads them, each with a remark.

What FET refuses is left as it is, for the reader to refuse. A constraint that binds nothing is switched off
and not removed, so that the others keep their numbers in messages.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pipeline.formats.fet.constraint_types import TYPES, Scope
from pipeline.formats.fet.fields import NO_NAME, SPELLINGS, Fields, Problems, set_field
from pipeline.formats.fet.old_forms import modernise
from pipeline.formats.fet.remarks import Remarks, placed_activities, placed_constraints
from pipeline.model.names import Names, shown

_LISTS = {  # by the field that refers to a name: what it is called, and its list
    "Subject": ("subject", "Subjects_List"),
    "Activity_Tag": ("activity tag", "Activity_Tags_List"),
    "Teacher": ("teacher", "Teachers_List"),
    "Building": ("building", "Buildings_List"),
    "Room": ("room", "Rooms_List"),
}
_LEVELS = ("Year", "Group", "Subgroup")
_OTHER_REFERENCES = {
    "Preferred_Room": "Room",
    "Real_Room": "Room",
    "First_Activity_Tag": "Activity_Tag",
    "Second_Activity_Tag": "Activity_Tag",
}
_ONE_EACH = {  # FET keeps one of these for each teacher or students set, and one list of breaks
    "ConstraintTeacherNotAvailableTimes": "Teacher",
    "ConstraintStudentsSetNotAvailableTimes": "Students",
    "ConstraintBreakTimes": "",
}
_MIN_DAYS = "ConstraintMinDaysBetweenActivities"

# FET compares a flag's exact text with a few words. These give the words, and what they mean.
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0")
_ANY_YES, _ONLY_TRUE, _ONLY_FALSE = (_YES, True), (("true",), True), (("false",), False)
_CONSTRAINT_FLAGS = {
    "Active": _ONLY_FALSE,
    "Circular": _ONLY_FALSE,
    "Consecutive_If_Same_Day": _ANY_YES,
    "Allow_Empty_Days": _ANY_YES,
    "Allow_Empty_Slots": _ONLY_TRUE,
    "Allow_One_Day_Exception_of_Plus_One": _ONLY_TRUE,
}


def tidy_up(root: Element, remarks: Remarks, problems: Problems) -> None:
    """Rewrite the file's elements as the tidy file that FET takes it for."""
    constraints = placed_constraints(root)
    for place, constraint in constraints:
        _read_flags(constraint, _CONSTRAINT_FLAGS, place, remarks)
    _drop_repeated_constraints(constraints, remarks)  # first, since FET adds up those of old types
    modernise(root, remarks, problems)
    tidying = _Tidying(root, remarks)
    for n, room in enumerate(root.iterfind("Rooms_List/Room"), 1):
        _read_flags(room, {"Virtual": _ONLY_TRUE}, f"room no. {n}", remarks)
        for real_rooms in room.iterfind("Set_of_Real_Rooms"):
            tidying.name_blanks(real_rooms)
    for place, activity in placed_activities(root):
        _read_flags(activity, {"Active": _ANY_YES}, place, remarks)
        tidying.tidy_activity(activity, place)
    for place, constraint in constraints:
        if constraint.findtext("Active") != "false":
            tidying.tidy_constraint(constraint, place)


def _read_flags(
    element: Element, flags: dict[str, tuple[tuple[str, ...], bool]], place: str, remarks: Remarks
) -> None:
    for child in element:
        tag, text = SPELLINGS.get(child.tag, child.tag), child.text or ""
        if tag in flags and text not in ("true", "false"):
            words, meaning = flags[tag]
            value = meaning if text in words else not meaning
            child.text = "true" if value else "false"
            if text not in (_YES if value else _NO):
                said = f"<{child.tag}> is {shown(text)}, which FET reads as {child.text}; write true or false"
                remarks.add("flags that are neither true nor false", place, said)


def _drop_repeated_constraints(constraints: list[tuple[str, Element]], remarks: Remarks) -> None:
    first: dict[tuple[object, ...], str] = {}
    for place, constraint in constraints:
        if constraint.tag in _ONE_EACH:
            key: tuple[object, ...] = (constraint.tag, Fields(constraint).text(_ONE_EACH[constraint.tag]))
            whose = f" for {shown(str(key[1]))}" if _ONE_EACH[constraint.tag] else ""
            advice = f"FET reads only the first{whose}, so move its times there"
        elif constraint.tag == _MIN_DAYS:
            key = tuple((child.tag, child.text) for child in constraint if child.tag != "Comments")
            advice = "FET counts it once"
        else:
            continue
        if first.setdefault(key, place) != place and constraint.findtext("Active") != "false":
            set_field(constraint, "Active", "false")
            remarks.add("repeated constraints", place, f"left out as a repeat of {first[key]}; {advice}")


class _Tidying:
    """The file's names, once each list is tidy, and the references to them."""

    def __init__(self, root: Element, remarks: Remarks) -> None:
        self.remarks = remarks
        self.has_blank: set[str] = set()  # the fields in which an empty text is a name
        self.names = {field: self._tidy_list(root, field) for field in _LISTS}
        self.names["Students"] = self._tidy_sets(root)
        self.ids = {_id(node) for node in root.iterfind("Activities_List/Activity/Id")}

    def _tidy_list(self, root: Element, field: str) -> Names:
        noun, tag = _LISTS[field]
        self._name_nameless(root.findall(f"{tag}/{field}"), field, noun, tag)
        names: dict[str, None] = {}
        for section in root.iterfind(tag):
            kept = []
            for entry in section:
                name = entry.text if entry.tag == "Name" else entry.findtext("Name")
                if name in names:
                    text = f"{noun} {shown(name)} is listed again; as in FET, only the first is read"
                    self.remarks.add("repeated names", tag, text)
                    continue
                kept.append(entry)
                if name:
                    names[name] = None
            section[:] = kept
        return Names(noun, names)

    def _tidy_sets(self, root: Element) -> Names:
        sets = [node for node in root.iterfind("Students_List//*") if node.tag in _LEVELS]
        self._name_nameless(sets, "Students", "students set", "Students_List")
        first: dict[str, Element] = {}
        for one in sets:
            name = one.findtext("Name", "")
            earlier = first.setdefault(name, one)
            if earlier is not one and earlier.tag == one.tag != "Year" and _differ(earlier, one):
                text = (
                    f"{one.tag.lower()} {shown(name)} is listed again with another size or other subgroups; "
                    "those of the first are read"
                )
                self.remarks.add("students sets that differ from their first listing", "Students_List", text)
        return Names("students set", first)

    def _name_nameless(self, entries: list[Element], field: str, noun: str, place: str) -> None:
        nameless = [entry for entry in entries if not entry.findtext("Name")]
        if nameless and all(entry.findtext("Name") != NO_NAME for entry in entries):
            self.has_blank.add(field)
            self.remarks.add("empty names", place, f'the {noun} with an empty name is called "{NO_NAME}"')
            for entry in nameless:
                set_field(entry, "Name", NO_NAME)

    def _references(self, element: Element) -> Iterator[tuple[str, Element]]:
        """The fields that hold a name, each after the sort of name that it holds."""
        for child in element:
            tag = SPELLINGS.get(child.tag, child.tag)
            if (field := _OTHER_REFERENCES.get(tag, tag)) in self.names:
                yield field, child

    def name_blanks(self, element: Element) -> None:
        """Where a list has an entry with an empty name, an empty field refers to that."""
        for field, child in self._references(element) if self.has_blank else ():
            if not child.text and field in self.has_blank:
                child.text = NO_NAME

    def tidy_activity(self, activity: Element, place: str) -> None:
        """An empty tag is no tag, even if one is listed."""
        if "Subject" in self.has_blank and not Fields(activity).text("Subject"):
            set_field(activity, "Subject", NO_NAME)
        for child in activity:
            if child.tag in ("Teacher", "Students") and not child.text:
                if child.tag in self.has_blank:
                    child.text = NO_NAME
                else:
                    text = f"an empty <{child.tag}> is left out; remove it, since FET refuses it"
                    self.remarks.add("empty fields of activities", place, text)

    def tidy_constraint(self, constraint: Element, place: str) -> None:
        """Mend the references of an active constraint."""
        name = constraint.tag.removeprefix("Constraint")
        if name not in TYPES:
            return
        if not name.startswith(("Activities", "Subactivities")):  # in their filters, empty means any
            self.name_blanks(constraint)
        if "PreferredRoom" in name or "HomeRoom" in name:
            self._check_holders(constraint, place)
        for holder in constraint.iterfind(".//Activity_Id/.."):
            self._drop_lost_ids(holder, 2 if TYPES[name].scope is Scope.RELATED else 1, place)
        if constraint.tag == _MIN_DAYS and constraint.findtext("MinDays", "").strip() == "0":
            set_field(constraint, "MinDays", "1")
            set_field(constraint, "Weight_Percentage", "0")
            set_field(constraint, "Consecutive_If_Same_Day", "false")
            text = "<MinDays> is 0; as in FET, it only forbids three of its activities on one day"
            self.remarks.add("constraints of 0 days", place, text)

    def _check_holders(self, constraint: Element, place: str) -> None:
        """A wish for rooms binds nothing if its subject, tag, teacher or set is not listed, to the letter."""
        for field, child in self._references(constraint):
            name = child.text or ""
            if field != "Room" and name not in self.names[field].exact:
                set_field(constraint, "Active", "false")
                text = f"{self.names[field].unknown(name)}; as in FET, the constraint binds nothing"
                self.remarks.add("room constraints on names that are gone", place, text)
                return

    def _drop_lost_ids(self, holder: Element, least: int, place: str) -> None:
        """A list goes on without the activities that are gone, if it has enough others."""
        listed = holder.findall("Activity_Id")
        lost = [node for node in listed if _id(node).isdigit() and _id(node) not in self.ids]
        if lost and len(listed) - len(lost) >= least:
            for node in lost:
                holder.remove(node)
                text = f"no activity has the id {_id(node)[:40]}; as in FET, the constraint binds the others"
                self.remarks.add("ids of activities that are gone", place, text)


def _id(node: Element) -> str:
    text = (node.text or "").strip()
    return text.lstrip("0") or text[:1]


def _differ(one: Element, other: Element) -> bool:
    """Whether two listings of a students set give it different sizes or subgroups."""
    sizes = {Fields(node).text("Number_of_Students").strip() for node in (one, other)}
    inner = {frozenset(name.text for name in node.iterfind("Subgroup/Name")) for node in (one, other)}
    return len(sizes) > 1 or len(inner) > 1
