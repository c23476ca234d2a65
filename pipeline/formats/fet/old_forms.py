"""The types and fields of early version 5, rewritten in place as today's."""

from xml.etree.ElementTree import Element, SubElement

from pipeline.formats.fet.fields import FieldError, Fields, Positions, Problems, set_field
from pipeline.formats.fet.remarks import Remarks, placed_activities, placed_constraints

_RENAMED = {
    "MinNDaysBetweenActivities": "MinDaysBetweenActivities",
    "2ActivitiesConsecutive": "TwoActivitiesConsecutive",
    "2ActivitiesGrouped": "TwoActivitiesGrouped",
    "2ActivitiesOrdered": "TwoActivitiesOrdered",
    "3ActivitiesGrouped": "ThreeActivitiesGrouped",
    "ActivityPreferredTime": "ActivityPreferredStartingTime",
    "ActivityPreferredTimes": "ActivityPreferredStartingTimes",
    "ActivitiesPreferredTimes": "ActivitiesPreferredStartingTimes",
    "SubjectSubjectTagPreferredRoom": "SubjectActivityTagPreferredRoom",
    "SubjectSubjectTagPreferredRooms": "SubjectActivityTagPreferredRooms",
}
_LIMITS_OF_ZERO = {  # today's type, and its field that is 0
    "StudentsEarly": ("StudentsEarlyMaxBeginningsAtSecondHour", "Max_Beginnings_At_Second_Hour"),
    "StudentsSetEarly": ("StudentsSetEarlyMaxBeginningsAtSecondHour", "Max_Beginnings_At_Second_Hour"),
    "StudentsNoGaps": ("StudentsMaxGapsPerWeek", "Max_Gaps"),
    "StudentsSetNoGaps": ("StudentsSetMaxGapsPerWeek", "Max_Gaps"),
    "TeachersNoGaps": ("TeachersMaxGapsPerWeek", "Max_Gaps"),
}
_RANGES = {  # of hours on one day: today's type, and its field for each slot
    "Break": ("BreakTimes", "Break_Time"),
    "TeacherNotAvailable": ("TeacherNotAvailableTimes", "Not_Available_Time"),
    "StudentsSetNotAvailable": ("StudentsSetNotAvailableTimes", "Not_Available_Time"),
    "RoomNotAvailable": ("RoomNotAvailableTimes", "Not_Available_Time"),
}
_COMPULSORY_MIN_DAYS = "95"  # the percentage that FET gives one; any other compulsory constraint gets 100


def modernise(root: Element, remarks: Remarks, problems: Problems) -> None:
    """Give each old form the meaning that FET gives it when it opens the file."""
    for section in root.findall("Subject_Tags_List"):
        section.tag = "Activity_Tags_List"
        for tag in section.findall("Subject_Tag"):
            tag.tag = "Activity_Tag"
    for place, activity in placed_activities(root):
        if activity.find("Biweekly") is not None:
            remarks.add("biweekly activities", place, "it is <Biweekly>; as in FET, it is held every week")
    days, hours = _names_in(root, "Days_List"), _names_in(root, "Hours_List")
    _drop_closing_hour(root, remarks)
    for place, constraint in placed_constraints(root):
        old = constraint.tag
        with problems.at(f"{remarks.file}, {place}"):
            _modernise_type(constraint, days, hours)
        if constraint.tag != old:
            remarks.add("constraints of old types", place, f"this old type is read as {constraint.tag}")
        if weight := _modernise_weight(constraint):
            remarks.add("old weights", place, f"as in FET, its <Weight> or <Compulsory> is read as {weight}%")


def _names_in(root: Element, section: str) -> list[str]:
    return [name.text or "" for name in root.iterfind(f"{section}//Name")]


def _drop_closing_hour(root: Element, remarks: Remarks) -> None:
    """A list with a name more than its <Number> also names the end of the day."""
    for section in root.iterfind("Hours_List"):
        names = section.findall("Name")
        if names and section.findtext("Number", "").strip() == str(len(names) - 1):
            section.remove(names[-1])
            text = f'as in FET, the last name "{names[-1].text or ""}" is the end of the day, and no hour'
            remarks.add("closing hours", section.tag, text)


def _modernise_type(constraint: Element, days: list[str], hours: list[str]) -> None:
    name = constraint.tag.removeprefix("Constraint")
    if name in _RENAMED:
        name = _RENAMED[name]
    elif name in _LIMITS_OF_ZERO:
        name, limit = _LIMITS_OF_ZERO[name]
        set_field(constraint, limit, "0")
    elif name in _RANGES:
        name, slot = _RANGES[name]
        _list_slots(constraint, slot, days, hours)
    else:
        return
    constraint.tag = f"Constraint{name}"


def _list_slots(constraint: Element, tag: str, days: list[str], hours: list[str]) -> None:
    """The end hour is outside the range."""
    fields, positions = Fields(constraint), Positions("hour", hours)
    day = days[Positions("day", days)[fields.required("Day")]]
    start, end = (positions[fields.required(bound)] for bound in ("Start_Hour", "End_Hour"))
    if end < start:
        raise FieldError("<End_Hour> is before <Start_Hour>; put them in order")
    constraint[:] = [child for child in constraint if child.tag not in ("Day", "Start_Hour", "End_Hour")]
    for hour in hours[start:end]:
        slot = SubElement(constraint, tag)
        set_field(slot, "Day", day)
        set_field(slot, "Hour", hour)


def _modernise_weight(constraint: Element) -> str | None:
    """The percentage that an old <Weight> or <Compulsory> stands for, if there is either."""
    if constraint.find("Weight") is None and constraint.find("Compulsory") is None:
        return None
    is_min_days = constraint.tag == "ConstraintMinDaysBetweenActivities"
    weight = "100"
    for child in list(constraint):  # the last of them decides
        if child.tag == "Weight":
            weight = "100"
        elif child.tag == "Weight_Percentage":
            weight = child.text or ""
        elif child.tag == "Compulsory":
            is_compulsory = child.text == "yes"
            weight = "0" if not is_compulsory else _COMPULSORY_MIN_DAYS if is_min_days else "100"
            if is_min_days and constraint.find("Consecutive_If_Same_Day") is None:
                set_field(constraint, "Consecutive_If_Same_Day", "true" if is_compulsory else "false")
        if child.tag in ("Weight", "Compulsory"):
            constraint.remove(child)
    set_field(constraint, "Weight_Percentage", weight)
    return weight
