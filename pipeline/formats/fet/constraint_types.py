"""The mapping table: each FET constraint type is a rule of the catalogue and a selection of whom it binds."""

from enum import Enum, auto
from typing import NamedTuple


class Scope(Enum):
    NOTHING = auto()  # the basic constraints, which always hold here
    EVERYONE = auto()
    TEACHER = auto()
    TEACHERS = auto()
    STUDENTS_SET = auto()
    STUDENTS = auto()
    ROOM = auto()
    LISTED = auto()  # the active ones among the activities listed by id
    RELATED = auto()  # the same, if at least two are left
    NUMBERED = auto()  # a first, a second and perhaps a third activity, if all are active
    FILTERED = auto()  # activities by teacher, students, subject, tag, duration and component


class Meaning(NamedTuple):
    rule: str
    scope: Scope
    value: str = ""  # the field that holds the rule's value
    option: tuple[str, bool] | None = None  # the flag that sets the rule's option, and its default
    tags: tuple[str, ...] = ()  # the fields that hold its kind and then_kind
    value_plus: int = 0  # added to the field's number
    on_teachers_days: bool = False  # the rule's option is 1


PEOPLE = {
    "Teacher": Scope.TEACHER,
    "Teachers": Scope.TEACHERS,
    "StudentsSet": Scope.STUDENTS_SET,
    "Students": Scope.STUDENTS,
}
_TAG, _ANYONE = ("Activity_Tag",), Scope.EVERYONE

# Each of these is four types: its name follows one of PEOPLE.
PERSONAL = {
    "MaxGapsPerDay": Meaning("max_gaps_per_day", _ANYONE, "Max_Gaps"),
    "MaxGapsPerWeek": Meaning("max_gaps_per_week", _ANYONE, "Max_Gaps"),
    "MaxSingleGapsInSelectedTimeSlots": Meaning("max_single_gaps", _ANYONE, "Max_Single_Gaps"),
    "MaxHoursDaily": Meaning("max_periods_per_day", _ANYONE, "Maximum_Hours_Daily"),
    "ActivityTagMaxHoursDaily": Meaning("max_periods_per_day", _ANYONE, "Maximum_Hours_Daily", tags=_TAG),
    "MaxHoursDailyInInterval": Meaning("lunch_break", _ANYONE, "Maximum_Hours_Daily"),
    "MinHoursDaily": Meaning("min_periods_per_day", _ANYONE, "Minimum_Hours_Daily"),
    "ActivityTagMinHoursDaily": Meaning("min_periods_per_day", _ANYONE, "Minimum_Hours_Daily", tags=_TAG),
    "MaxHoursContinuously": Meaning("max_periods_in_a_row", _ANYONE, "Maximum_Hours_Continuously"),
    "ActivityTagMaxHoursContinuously": Meaning(
        "max_periods_in_a_row", _ANYONE, "Maximum_Hours_Continuously", tags=_TAG
    ),
    "MaxSpanPerDay": Meaning(
        "max_span_per_day", _ANYONE, "Max_Span", ("Allow_One_Day_Exception_of_Plus_One", False)
    ),
    "MaxDaysPerWeek": Meaning("max_days_per_week", _ANYONE, "Max_Days_Per_Week"),
    "IntervalMaxDaysPerWeek": Meaning("max_days_per_week", _ANYONE, "Max_Days_Per_Week"),
    "MinDaysPerWeek": Meaning("min_days_per_week", _ANYONE, "Minimum_Days_Per_Week"),
    "EarlyMaxBeginningsAtSecondHour": Meaning("early_start", _ANYONE, "Max_Beginnings_At_Second_Hour"),
    "MinRestingHours": Meaning("min_rest_between_days", _ANYONE, "Minimum_Resting_Hours", ("Circular", True)),
    "MinGapsBetweenOrderedPairOfActivityTags": Meaning(
        "min_gap_between_kinds", _ANYONE, "MinGaps", tags=("First_Activity_Tag", "Second_Activity_Tag")
    ),
    "MinGapsBetweenActivityTag": Meaning("min_gap_between_kinds", _ANYONE, "MinGaps", tags=_TAG * 2),
    "MaxBuildingChangesPerDay": Meaning(
        "max_building_changes_per_day", _ANYONE, "Max_Building_Changes_Per_Day"
    ),
    "MaxBuildingChangesPerWeek": Meaning(
        "max_building_changes_per_week", _ANYONE, "Max_Building_Changes_Per_Week"
    ),
    "MinGapsBetweenBuildingChanges": Meaning("travel_time", _ANYONE, "Min_Gaps_Between_Building_Changes"),
    "MaxRoomChangesPerDay": Meaning("max_room_changes_per_day", _ANYONE, "Max_Room_Changes_Per_Day"),
    "MaxRoomChangesPerWeek": Meaning("max_room_changes_per_week", _ANYONE, "Max_Room_Changes_Per_Week"),
    "MinGapsBetweenRoomChanges": Meaning("min_gap_between_rooms", _ANYONE, "Min_Gaps_Between_Room_Changes"),
}
_PER_TEACHER = Meaning(
    "max_classes_per_room",
    Scope.TEACHERS,
    "Max_Activities_Per_Teacher",
    ("Keep_Same_Room_In_A_Building", False),
)
_REPETITIONS = _PER_TEACHER._replace(value="Max_Teachers_Repetitions", value_plus=1)  # its name before 7.8.2

TYPES: dict[str, Meaning] = {
    **{
        people + name: meaning._replace(scope=scope)
        for people, scope in PEOPLE.items()
        for name, meaning in PERSONAL.items()
    },
    "BasicCompulsoryTime": Meaning("", Scope.NOTHING),
    "BasicCompulsorySpace": Meaning("", Scope.NOTHING),
    # At 100% these are rows of `unavailable`
    "BreakTimes": Meaning("forbidden_times", Scope.EVERYONE),
    "TeacherNotAvailableTimes": Meaning("forbidden_times", Scope.TEACHER),
    "StudentsSetNotAvailableTimes": Meaning("forbidden_times", Scope.STUDENTS_SET),
    "RoomNotAvailableTimes": Meaning("room_forbidden_times", Scope.ROOM),
    # Times
    "ActivityPreferredStartingTime": Meaning("preferred_starts", Scope.LISTED),
    "ActivityPreferredDay": Meaning("preferred_starts", Scope.LISTED),
    "ActivityPreferredStartingTimes": Meaning("preferred_starts", Scope.LISTED),
    "ActivitiesPreferredStartingTimes": Meaning("preferred_starts", Scope.FILTERED),
    "SubactivitiesPreferredStartingTimes": Meaning("preferred_starts", Scope.FILTERED),
    "ActivityPreferredTimeSlots": Meaning("preferred_times", Scope.LISTED),
    "ActivitiesPreferredTimeSlots": Meaning("preferred_times", Scope.FILTERED),
    "SubactivitiesPreferredTimeSlots": Meaning("preferred_times", Scope.FILTERED),
    "ActivityEndsStudentsDay": Meaning("last_in_day", Scope.LISTED),
    "ActivitiesEndStudentsDay": Meaning("last_in_day", Scope.FILTERED),
    "ActivityEndsTeachersDay": Meaning("last_in_day", Scope.LISTED, on_teachers_days=True),
    "ActivitiesEndTeachersDay": Meaning("last_in_day", Scope.FILTERED, on_teachers_days=True),
    "ActivityBeginsStudentsDay": Meaning("first_in_day", Scope.LISTED),
    "ActivitiesBeginStudentsDay": Meaning("first_in_day", Scope.FILTERED),
    "ActivityBeginsTeachersDay": Meaning("first_in_day", Scope.LISTED, on_teachers_days=True),
    "ActivitiesBeginTeachersDay": Meaning("first_in_day", Scope.FILTERED, on_teachers_days=True),
    # Rooms
    "ActivityPreferredRoom": Meaning("preferred_rooms", Scope.LISTED),
    "ActivityPreferredRooms": Meaning("preferred_rooms", Scope.LISTED),
    "SubjectPreferredRoom": Meaning("preferred_rooms", Scope.FILTERED),
    "SubjectPreferredRooms": Meaning("preferred_rooms", Scope.FILTERED),
    "ActivityTagPreferredRoom": Meaning("preferred_rooms", Scope.FILTERED),
    "ActivityTagPreferredRooms": Meaning("preferred_rooms", Scope.FILTERED),
    "SubjectActivityTagPreferredRoom": Meaning("preferred_rooms", Scope.FILTERED),
    "SubjectActivityTagPreferredRooms": Meaning("preferred_rooms", Scope.FILTERED),
    "TeacherHomeRoom": Meaning("home_rooms", Scope.TEACHER),
    "TeacherHomeRooms": Meaning("home_rooms", Scope.TEACHER),
    "StudentsSetHomeRoom": Meaning("home_rooms", Scope.STUDENTS_SET),
    "StudentsSetHomeRooms": Meaning("home_rooms", Scope.STUDENTS_SET),
    "TeacherRoomNotAvailableTimes": Meaning("max_classes_per_room", Scope.TEACHER),
    "RoomMaxActivitiesPerTeacher": _PER_TEACHER,
    "RoomsMaxActivitiesPerTeacher": _PER_TEACHER,
    "RoomMaxTeachersRepetitions": _REPETITIONS,
    "RoomsMaxTeachersRepetitions": _REPETITIONS,
    # Relations
    "MinDaysBetweenActivities": Meaning("min_days_between", Scope.RELATED, "MinDays"),
    "MaxDaysBetweenActivities": Meaning("max_days_between", Scope.RELATED, "MaxDays"),
    "MinGapsBetweenActivities": Meaning("min_gap_between", Scope.RELATED, "MinGaps"),
    "ActivitiesSameStartingTime": Meaning("same_start", Scope.RELATED),
    "ActivitiesSameStartingDay": Meaning("same_day", Scope.RELATED),
    "ActivitiesSameStartingHour": Meaning("same_period", Scope.RELATED),
    "ActivitiesNotOverlapping": Meaning("not_overlapping", Scope.RELATED),
    "ActivitiesSameRoomIfConsecutive": Meaning("same_room_if_consecutive", Scope.RELATED),
    "ActivitiesOccupyMaxDifferentRooms": Meaning(
        "max_different_rooms", Scope.RELATED, "Max_Number_of_Different_Rooms"
    ),
    "ActivitiesOccupyMaxTimeSlotsFromSelection": Meaning(
        "max_slots_used", Scope.LISTED, "Max_Number_of_Occupied_Time_Slots"
    ),
    "ActivitiesMaxSimultaneousInSelectedTimeSlots": Meaning(
        "max_at_once", Scope.LISTED, "Max_Number_of_Simultaneous_Activities"
    ),
    "ActivitiesOccupyMinTimeSlotsFromSelection": Meaning(
        "min_slots_used", Scope.LISTED, "Min_Number_of_Occupied_Time_Slots"
    ),
    "ActivitiesMinSimultaneousInSelectedTimeSlots": Meaning(
        "min_at_once", Scope.LISTED, "Min_Number_of_Simultaneous_Activities", ("Allow_Empty_Slots", False)
    ),
    "TwoActivitiesConsecutive": Meaning("consecutive", Scope.NUMBERED),
    "TwoActivitiesGrouped": Meaning("grouped", Scope.NUMBERED),
    "ThreeActivitiesGrouped": Meaning("grouped", Scope.NUMBERED),
    "TwoActivitiesOrdered": Meaning("ordered", Scope.NUMBERED),
    "TwoActivitiesOrderedIfSameDay": Meaning("ordered_if_same_day", Scope.NUMBERED),
    # These are a row for each pair
    "TwoSetsOfActivitiesOrdered": Meaning("ordered", Scope.EVERYONE),
    "ActivityTagsNotOverlapping": Meaning("kinds_not_overlapping", Scope.EVERYONE),
}

MOST_ON_A_DAY = 2  # of the activities of one min-days constraint, whatever its weight
SLOT_FIELDS = (
    "Break_Time",
    "Not_Available_Time",
    "Preferred_Starting_Time",
    "Preferred_Time_Slot",
    "Selected_Time_Slot",
)
NUMBERED_FIELDS = ("First_Activity_Id", "Second_Activity_Id", "Third_Activity_Id")
SET_FIELDS = ("First_Activities_Ids_Set", "Second_Activities_Ids_Set")
LEAST_DAYS_FIELD = "Minimum_Days_With_Tag"  # FET 7 has it in place of Allow_Empty_Days
_SELECTING = "Teacher Students Subject Activity_Tag Duration Component_Number Activity_Id"
_PLACING = "Day Hour Interval_Start_Hour Interval_End_Hour Room Preferred_Room Real_Room"
_OTHER = "Weight_Percentage Active Comments Permanently_Locked Allow_Empty_Days Consecutive_If_Same_Day"

# A field outside these, counts aside, may change what a constraint means, so it is never passed over.
KNOWN_FIELDS = frozenset(
    (
        *f"{_SELECTING} {_PLACING} {_OTHER}".split(),
        *SLOT_FIELDS,
        *NUMBERED_FIELDS,
        *SET_FIELDS,
        LEAST_DAYS_FIELD,
        *(field for meaning in TYPES.values() for field in (meaning.value, *meaning.tags)),
        *(meaning.option[0] for meaning in TYPES.values() if meaning.option),
    )
)
