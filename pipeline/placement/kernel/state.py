"""What one search changes, parted by concern, and `State`, which joins it to the term."""

from pipeline.placement.kernel import term_structs as term
from pipeline.placement.kernel.structs import Ints, Longs, Struct, Variable
from pipeline.placement.parameters import AnnealingParameters, CompletionParameters

# One sum ranks hard breaches first, then perturbation, then cost.
HARD_SHIFT = 44
HARD = 1 << HARD_SHIFT
MOVED = 1 << 37  # a class is not where the kept timetable has it
RETIMED = 1 << 32  # and not at that time either
RESECTIONED = MOVED + 2 * RETIMED  # a student is not in the kept timetable's sections
NEVER = 1 << 61
NONE = -1
THRESHOLDS = 1 << 12


class Current(Struct):
    """The timetable in hand. It never has a clash."""

    option: Ints  # by class
    start: Ints  # NONE while unplaced
    venue: Ints
    busy: Longs  # calendar x day
    owner: Ints  # calendar x slot: a class; meaningful only where busy
    waiting: Ints  # by calendar: periods of the unplaced classes that could come to it
    room_busy: Longs  # slot x room: layers
    room_owner: Ints  # slot x room x layer; meaningful only where busy
    missing: Variable  # summed unplaced_cost


class Attendance(Struct):
    """Who is in which section, and where that puts the students. Kept true while improving."""

    choice: Ints  # by request: its combination
    size: Ints  # by assignment: enrolled students
    seats: Ints  # and the seats that it needs
    together: Ints  # by cohort and rank: students
    attendee_to: Ints  # by assignment
    attendee_list: Ints  # twice a calendar of Students, and 1 more if it attends with its group
    option: Ints  # by class: where its attendees have it
    start: Ints
    load: Ints  # calendar x slot
    classes: Ints  # calendar x day
    missed: Ints  # by calendar: periods of classes


class Sketch(Struct):
    """The table of `Overlaps`, kept true while sketching."""

    option: Ints  # by class: where the table has it
    start: Ints
    price: Longs  # layer x slot x assignment


class Costs(Struct):
    """Those of the timetable in hand, kept true while improving."""

    total: Variable
    start: Longs  # by class
    venue: Longs  # by class, with its perturbation
    days: Longs  # by calendar
    week: Longs
    relation: Longs


class Best(Struct):
    """The best timetable seen."""

    option: Ints
    start: Ints
    venue: Ints
    choice: Ints  # by request
    missing: Variable
    cost: Variable
    saved_at: Variable  # in moves


class Log(Struct):
    """The classes that the move in hand has changed, and where they were."""

    size: int
    count: Variable
    moved: Ints
    option: Ints
    start: Ints
    venue: Ints
    new_start: Ints  # in a swap: where each is bound,
    new_venue: Ints  # and the venue that it would like


class Touched(Struct):
    """The calendars and relations that the move in hand bears on, with their new costs."""

    calendars: Variable
    calendar: Ints  # with one to spare
    week_cost: Longs
    relations: Variable
    relation: Ints
    relation_cost: Longs


class Seen(Struct):
    """An entry equals `stamp` once it has been visited, so raising the stamp forgets all visits."""

    stamp: Variable
    classes: Longs
    calendars: Longs
    relations: Longs
    tally: Longs  # scratch by slot or room; all zero between uses
    start: Ints  # scratch by class, while a relation passes over it


class Paths(Struct):
    """The search for an augmenting path among a slot's rooms. Arrays are by venue."""

    stamp: Variable
    seen: Longs
    seeker: Ints  # the class that would move to it,
    place: Ints  # and where it is in that one's domain
    queue: Ints


class Unplaced(Struct):
    """The blocks that wait for a start."""

    taken_up: Variable  # how many of Blocks.order have had a first try
    taken_up_at: Variable  # the step of the last such try
    patience: Variable  # steps for the ejected, before the next first try
    count: Variable
    ejected: Ints  # leaders


class Absent(Struct):
    """The blocks that annealing has left out for a while."""

    count: Variable
    block: Ints  # leaders
    since: Longs  # by leader, in moves


class Conflicts(Struct):
    """Conflict statistics, by leader. A *step* is one attempt to insert a block."""

    steps: Variable
    count: Longs  # how often it has found no free start
    learned_weight: Longs  # the same, fading; it adds to the ejection cost
    fade_at: Variable  # the step
    placed_at: Longs  # the step; NONE until its first try, and NEVER for a class that is frozen


class Insertion(Struct):
    """How the block in hand chooses its option and start."""

    breach_price: int  # a hard breach that further classes may yet cure, as a cost
    ejection_price: Variable  # a unit of ejection cost, as a cost
    noise: Variable
    uses_learning: Variable
    uses_costs: Variable
    tabu_from: Variable  # a block placed since this step is tabu
    trial: Longs  # those still to try, as option x slots + start
    trial_bound: Longs  # the least that each can cost
    trial_clash: Longs  # the ejection cost of the classes that it clashes with


class Annealing(Struct):
    thresholds: Longs  # the rises in cost that may be accepted, equally likely
    focus: Ints  # classes near the cost that is left
    focus_count: Variable
    requests: Ints  # those of the students who have a clash
    request_count: Variable
    own: Ints  # where the week is split: the classes that are not frozen
    own_count: Variable  # 0 where it is not


class State(Struct):
    """Everything that the kernel reads and writes. Its functions call it `s`, and a class `c`."""

    grid: term.Grid
    classes: term.Classes
    blocks: term.Blocks
    options: term.Options
    teams: term.Teams
    starts: term.Starts
    domains: term.RoomDomains
    venues: term.Venues
    buildings: term.Buildings
    calendars: term.Calendars
    rules: term.PersonRules
    relations: term.Relations
    rivals: term.Rivals
    students: term.Students
    overlaps: term.Overlaps
    sections: term.Sections
    requests: term.Requests
    deferred_price: int  # a breach of a hard rule that is left for annealing to mend
    times: Longs  # runs of masks by day, which rules and relations point into
    kept: term.Kept
    floors: term.Floors

    now: Current
    attendance: Attendance
    sketch: Sketch
    costs: Costs
    best: Best
    log: Log
    touched: Touched
    seen: Seen
    paths: Paths
    unplaced: Unplaced
    absent: Absent
    conflicts: Conflicts
    insertion: Insertion
    annealing: Annealing
    seed: Variable
    moves: Variable  # the work done, in units of about one cheap move

    completing: CompletionParameters
    improving: AnnealingParameters
