"""A session as the kernel reads it, and what one search changes. Lists are packed as in the weekly kernel."""

from pipeline.placement.exams.parameters import ExamParameters
from pipeline.placement.kernel.structs import Ints, Longs, Struct, Variable


class Exams(Struct):
    count: int
    sittings: int
    seats: Ints
    length: Ints  # its number among the different lengths
    alone: Ints
    time_price: Longs  # exam x sitting, with its perturbation; HARD where it may not be
    sitting_from: Ints  # the sittings where it may
    sitting_list: Ints
    order: Ints  # of first tries, hardest first; without those that have no sitting
    order_count: int


class ExamRooms(Struct):
    """An exam's *domain* is the rooms that suit it, smallest first. A *place* indexes `room_list`."""

    count: int
    lengths: int
    mixing_price: int  # for each further length in a room; or HARD
    building: Ints  # by room
    buildings: int
    room_list: Ints
    price: Longs  # by place
    place_from: Ints  # by exam: its domain, which is empty if it needs no room
    fit_from: Ints  # the first place whose room could seat it whole
    place_to: Ints
    least_price: Longs
    split_price: Longs  # by exam: for each further room; or HARD
    scatter_price: Longs  # for each further building; or HARD
    piece_from: Ints  # by exam: its stretch of the arrays of `Pieces`


class Edges(Struct):
    """What ties two exams. Each edge is listed at both, with a table by own sitting and then the other's."""

    edge_from: Ints  # by exam
    other: Ints
    times: Ints  # what the table's prices are multiplied by
    first_row: Ints  # of its table
    mirror: Ints  # the same for the other exam
    price: Longs  # row x sitting
    forbidden: Ints
    price_from: Ints  # by row: the sittings that have a price,
    price_to: Ints
    forbidden_from: Ints  # and those that are forbidden
    forbidden_to: Ints


class Pieces(Struct):
    """A timetable. A *piece* is the part of an exam that is in one room."""

    sitting: Ints  # by exam; NONE while unplaced
    count: Ints
    place: Ints  # by piece
    seats: Ints


class Occupancy(Struct):
    """Kept true for the timetable in hand. A *cell* is sitting x rooms + room."""

    free: Ints  # by cell: seats; negative while it is closed or has an exam alone
    capacity: Ints
    exams: Ints
    of_length: Ints  # cell x length: exams
    room_price: Longs  # by exam: what its rooms cost it, mixing aside
    held: Ints  # sitting x exam: a list for each
    held_count: Ints
    held_at: Ints  # by exam: its place in that list
    gain: Longs  # exam x sitting: what its edges would cost there
    blocked: Ints  # and how many of them would be broken


class Chain(Struct):
    """The exams of the move in hand."""

    count: Variable
    exam: Ints
    stamp: Variable
    seen: Longs  # by exam: equals `stamp` once it is in the chain
    rank: Ints  # by exam: its place in the chain
    room_seen: Longs  # by room


class Waiting(Struct):
    """The exams that wait for a sitting."""

    taken_up: Variable  # how many of `Exams.order` have had a first try
    count: Variable
    exam: Ints
    steps: Variable
    weight: Longs  # by exam: its ejection cost, which grows with its conflicts
    conflicts: Longs
    placed_at: Longs  # the step
    by_sitting: Longs  # scratch
    by_room: Longs


class ExamState(Struct):
    exams: Exams
    rooms: ExamRooms
    edges: Edges
    kept: Pieces
    is_mending: bool
    floor: int  # no timetable costs less

    now: Pieces
    before: Pieces  # of the chain's exams, while a move is tried
    best: Pieces
    occupancy: Occupancy
    chain: Chain
    waiting: Waiting
    cost: Variable
    missing: Variable
    best_cost: Variable
    best_missing: Variable
    saved_at: Variable
    thresholds: Longs  # the rises in cost that may be accepted, equally likely
    seed: Variable
    moves: Variable
    mix: ExamParameters
