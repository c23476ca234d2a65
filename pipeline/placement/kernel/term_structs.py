"""The term as the kernel reads it. Nothing here changes during a search, so all candidates share it.

Lists are packed: the items of row i of `x` are in `x_list`, from `x_from[i]` up to `x_from[i + 1]`.
Prices are whole numbers.
"""

from pipeline.placement.kernel.structs import Ints, Longs, Struct


class Grid(Struct):
    """A *slot* is day x periods + period. A *layer* is a set of weeks that nothing tells apart."""

    days: int
    periods: int
    slots: int
    layers: int
    day_of: Ints  # by slot
    period_of: Ints


class Classes(Struct):
    """What the search places. Each takes an option, a start and a venue."""

    count: int
    length: Ints
    option_from: Ints  # its options are numbered from here up to the next class's
    assignment: Ints
    sibling_from: Ints  # the classes of the same assignment
    sibling_to: Ints
    unplaced_cost: Longs


class Blocks(Struct):
    """A *block* is a ring of classes that must start together. Its leader stands for it."""

    count: int  # of those that have a start and a room at all
    order: Ints  # their leaders, hardest first
    leader: Ints  # by class
    next_class: Ints  # by class
    size: Ints  # by class
    ejection_cost: Longs  # by leader, before any learning


class Options(Struct):
    """An *option* is one way for a class to meet: a set of weeks, a team, and the calendars that it takes."""

    layers: Longs
    weeks: Ints  # how many
    start_row: Ints  # options with the same prices share a row of Starts
    domain: Ints  # a row of RoomDomains
    calendar_from: Ints
    calendar_list: Ints


class Teams(Struct):
    """A *team* is one choice of an assignment's teachers."""

    exist: bool  # some assignment has more than one
    of_option: Ints  # its number within the assignment
    next_tied: Ints  # by class: a ring of those that change their teachers together; NONE without a pool
    teacher_from: Ints  # by option: all its teachers, where some rule compares them
    teacher_list: Ints


class Starts(Struct):
    price: Longs  # row x slot; HARD where it may not start
    slot_from: Ints  # by row: the slots where it may
    slot_list: Ints


class RoomDomains(Struct):
    """The venues that a class may take. A *place* is an index into `venue_list` and `price`."""

    venue_from: Ints
    venue_list: Ints  # rising
    price: Longs  # for each week
    order: Ints  # places, cheapest and smallest first
    read_seats: bool  # some domain prices seats, as its section's size is open
    short_price: Longs  # by domain: for each seat that lacks, period and week, in SEAT_PARTS; or HARD
    empty_price: Longs  # the same for each seat to spare


class Venues(Struct):
    """A *venue* is a room, no room, or one choice of real rooms for a combined room."""

    count: int
    rooms: int
    room: Ints  # NONE for no room
    building: Ints  # NONE for no building
    capacity: Ints  # NONE where it seats any number
    closed: Longs  # slot x venue: layers
    are_priced: bool
    price: Longs  # slot x venue, for each week
    part_from: Ints  # its real rooms
    part_list: Ints


class Buildings(Struct):
    count: int
    venue_from: Ints
    venue_list: Ints
    travel: Ints  # building x building; NONE leaves it to the rule


class Calendars(Struct):
    """A *calendar* is one person's week, in the layers that their classes do not tell apart.

    Two classes in a calendar never overlap. Identical ones are merged, and a rule on one kind of class has
    a calendar of its own. Its rows of PersonRules are its day rules, its week rules, then its checks.

    The calendars of `Students` come last. Classes may overlap in those, and no option lists them.
    """

    count: int
    exclusive: int  # how many come before them
    open: Longs  # calendar x day: periods in which an idle person has a gap
    table_at: Ints  # calendar x day: where its costs by busy mask are in day_table, or NONE
    day_table: Longs  # filled once, before any search
    day_rules: Ints
    week_rules: Ints
    checks: Ints  # the hard rules again, in the order in which completion repairs them
    rules_end: Ints
    of_class_from: Ints  # by class: the calendars of all its options
    of_class_list: Ints
    room_price: Longs  # by class: roughly what its people pay for a change of building


class PersonRules(Struct):
    is_weekly: Ints
    kind: Ints  # a function of WEEK_RULES if it is weekly, else of DAY_RULES
    value: Ints
    option: Ints
    data: Ints  # where its masks by day are in `State.times`, or its flags by option in `marks`
    improvement_bound: Ints  # the most that one more placed period can take off its amount
    weight: Longs
    marks: Ints


class Relations(Struct):
    """Rules among a few classes: one row for each set of layers that those classes do not tell apart."""

    count: int
    is_pairwise: Ints
    kind: Ints  # a function of PAIR_RULES if it is pairwise, else of SET_RULES
    value: Ints  # for a sequence, how many members belong to its first assignment
    option: Ints
    weight: Longs
    layer: Longs  # the one layer that it looks at, or all bits
    times: Ints  # where its masks by day are in `State.times`
    improvement_bound: Ints  # the most that one more placed class can take off its amount
    bound_is_per_period: Ints  # or each period of that class
    member_from: Ints
    member_list: Ints
    of_class_from: Ints  # by class: those on time alone,
    on_rooms_from: Ints  # and from here those that read rooms
    of_class_list: Ints
    room_price: Longs  # by class: roughly what leaving its relatives' room costs
    teams_from: Ints  # NONE, or where `teams_at` has an entry for each of its members
    teams_at: Ints  # where `binds_team` has a flag for each of the member's teams
    binds_team: Ints


class Rivals(Struct):
    """Classes that share a calendar. Most terms have no use for this, and leave it empty."""

    words: int
    bits: Ints  # class x words: a bit for each other class


class Students(Struct):
    """Calendars in which classes may overlap, at a price. Arrays are by calendar, from the first of these.

    A student has one for each set of weeks that differ, and for each kind of class that a rule singles out.
    """

    count: int
    layer: Longs  # the one layer that it looks at
    clash_price: Longs  # for each period of a class that is missed
    lone_price: Longs  # for each day with one class
    sees: Ints  # NONE, or where `seen` has its flag for each assignment
    seen: Ints
    attendee_from: Ints  # by assignment: its stretch of `Attendance.attendee_list`, with room for all


class Overlaps(Struct):
    """By assignment: what its students are likely to pay for a period and week shared with another."""

    assignments: int  # 0 where there is no sketching
    layer_weeks: Ints
    own_price: Longs  # with another class of its own
    neighbour_from: Ints
    neighbour_list: Ints
    neighbour_price: Longs


class Sections(Struct):
    """By assignment. A *combination* is a section of each kind that `with` ties together."""

    limit: Ints
    least: Ints  # its even share
    most: Ints
    balance_price: Longs  # for each student off the share
    split_price: Longs  # for each student apart from most of their group
    rank: Ints  # among the sections of its combinations
    rival_from: Ints  # the ranks of the sections of its kind
    rival_to: Ints
    class_from: Ints
    combination_from: Ints  # by combination: its sections
    combination_list: Ints


class Requests(Struct):
    """A *request* is one student's need for a combination."""

    count: int
    choice_from: Ints  # the combinations that it may have; requests with the same share a stretch
    choice_to: Ints
    choice_list: Ints
    peer_from: Ints  # the requests for the same sections
    peer_to: Ints
    calendar_from: Ints  # the student's calendars, among those of Students
    calendar_to: Ints
    cohort: Ints  # where `Attendance.together` counts the student's group by rank; or NONE
    seated: Longs  # a bit for each kind in which the student has a seat with their group already


class Kept(Struct):
    """By class: the timetable that is being mended."""

    exists: bool
    option: Ints
    start: Ints  # NONE for a new class; `slots` for a time that no longer exists
    venue: Ints
    upheaval: Longs  # what another start costs, for the students who are in it
    choice: Ints  # by request: its combination, or NONE


class Floors(Struct):
    total: int  # no timetable costs less
    venue: Longs  # by class: its cheapest venue
