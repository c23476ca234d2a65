"""Finding an exam its rooms at a sitting, and booking them."""

from pipeline.placement.exams.kernel.state import ExamState, Pieces
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import HARD, MOVED, NEVER, NONE

ANYWHERE = -2  # in any building


@inlined
def cell_of(s: ExamState, at: int, place: int) -> int:
    return at * s.rooms.count + s.rooms.room_list[place]


@inlined
def copy_pieces(s: ExamState, e: int, source: Pieces, target: Pieces) -> None:
    target.sitting[e] = source.sitting[e]
    target.count[e] = source.count[e]
    for piece in range(s.rooms.piece_from[e], s.rooms.piece_from[e] + source.count[e]):
        target.place[piece] = source.place[piece]
        target.seats[piece] = source.seats[piece]


@inlined
def mixing_price(s: ExamState, e: int, cell: int) -> int:
    """What the exam adds by its length, in a cell that it is not in."""
    occupancy = s.occupancy
    is_new = (
        occupancy.exams[cell] > 0 and occupancy.of_length[cell * s.rooms.lengths + s.exams.length[e]] == 0
    )
    return s.rooms.mixing_price if is_new else 0


@inlined
def seats_for(s: ExamState, e: int, cell: int) -> int:
    """The free seats that this exam could take; negative if it cannot be there at all."""
    if (s.exams.alone[e] and s.occupancy.exams[cell]) or mixing_price(s, e, cell) == HARD:
        return -1
    return s.occupancy.free[cell]


@inlined
def leaves_kept_rooms(s: ExamState, e: int) -> bool:
    """Whether an exam is at its kept sitting, but in other rooms."""
    if not s.is_mending or s.now.sitting[e] != s.kept.sitting[e]:
        return False
    first, shared = s.rooms.piece_from[e], 0
    for piece in range(first, first + s.now.count[e]):
        for other in range(first, first + s.kept.count[e]):
            shared += s.now.place[piece] == s.kept.place[other]
    return shared < max(s.now.count[e], s.kept.count[e])


@inlined
def own_price(s: ExamState, e: int) -> int:
    """What the exam's pieces cost, whoever shares their rooms."""
    rooms, first = s.rooms, s.rooms.piece_from[e]
    price = MOVED * leaves_kept_rooms(s, e)
    for piece in range(first, first + s.now.count[e]):
        price += rooms.price[s.now.place[piece]]
        if piece > first:
            building, is_further = rooms.building[rooms.room_list[s.now.place[piece]]], True
            for earlier in range(first, piece):
                is_further &= rooms.building[rooms.room_list[s.now.place[earlier]]] != building
            price += rooms.split_price[e] + is_further * rooms.scatter_price[e]
    return price


@compiled
def book(s: ExamState, e: int) -> int:
    """Take the seats of the exam's pieces. Gives what they add to the cost."""
    occupancy, first = s.occupancy, s.rooms.piece_from[e]
    price = occupancy.room_price[e] = own_price(s, e)
    for piece in range(first, first + s.now.count[e]):
        cell = cell_of(s, s.now.sitting[e], s.now.place[piece])
        price += mixing_price(s, e, cell)
        occupancy.free[cell] = -1 if s.exams.alone[e] else occupancy.free[cell] - s.now.seats[piece]
        occupancy.exams[cell] += 1
        occupancy.of_length[cell * s.rooms.lengths + s.exams.length[e]] += 1
    return price


@compiled
def release(s: ExamState, e: int) -> int:
    """Give those seats back. Gives the change in cost."""
    occupancy, first = s.occupancy, s.rooms.piece_from[e]
    price = occupancy.room_price[e]
    for piece in range(first, first + s.now.count[e]):
        cell = cell_of(s, s.now.sitting[e], s.now.place[piece])
        occupancy.exams[cell] -= 1
        occupancy.of_length[cell * s.rooms.lengths + s.exams.length[e]] -= 1
        is_empty = occupancy.exams[cell] == 0
        occupancy.free[cell] = (
            occupancy.capacity[cell] if is_empty else occupancy.free[cell] + s.now.seats[piece]
        )
        price += mixing_price(s, e, cell)
    return -price


@inlined
def plan_whole(s: ExamState, e: int, place: int) -> None:
    s.now.count[e] = 1
    s.now.place[s.rooms.piece_from[e]] = place
    s.now.seats[s.rooms.piece_from[e]] = s.exams.seats[e]


@inlined
def best_room(s: ExamState, e: int, at: int) -> int:
    """The place of the cheapest room that can seat it whole, the smallest of those; or NONE."""
    rooms, best, best_price = s.rooms, NONE, NEVER
    for place in range(rooms.fit_from[e], rooms.place_to[e]):
        cell = cell_of(s, at, place)
        if s.occupancy.free[cell] >= s.exams.seats[e] and seats_for(s, e, cell) >= 0:
            price = rooms.price[place] + mixing_price(s, e, cell)
            if price < best_price:
                best, best_price = place, price
                if price == rooms.least_price[e]:
                    break
    return best


@inlined
def next_piece(s: ExamState, e: int, at: int, building: int, left: int) -> int:
    """Of the rooms not yet used: the cheapest that seats all who are left, or else the emptiest; or NONE."""
    rooms, best, best_rank = s.rooms, NONE, NEVER
    for place in range(rooms.place_from[e], rooms.place_to[e]):
        room, cell = rooms.room_list[place], cell_of(s, at, place)
        if building not in (ANYWHERE, rooms.building[room]) or s.chain.room_seen[room] == s.chain.stamp:
            continue
        seats = seats_for(s, e, cell)
        rank = rooms.price[place] + mixing_price(s, e, cell) if seats >= left else (NEVER >> 1) - seats
        if seats > 0 and rank < best_rank:
            best, best_rank = place, rank
    return best


@compiled
def plan_split(s: ExamState, e: int, at: int, building: int) -> int:
    """Write pieces that seat it in as few rooms of the building as will do. Gives their price, or NEVER."""
    piece, left, mixing = s.rooms.piece_from[e], s.exams.seats[e], 0
    s.chain.stamp += 1
    s.moves += (s.rooms.place_to[e] - s.rooms.place_from[e]) >> 4
    while left:
        place = next_piece(s, e, at, building, left)
        if place == NONE or piece == s.rooms.piece_from[e + 1]:
            return NEVER
        s.chain.room_seen[s.rooms.room_list[place]] = s.chain.stamp
        s.now.place[piece] = place
        s.now.seats[piece] = min(left, s.occupancy.free[cell_of(s, at, place)])
        mixing += mixing_price(s, e, cell_of(s, at, place))
        left -= s.now.seats[piece]
        piece += 1
    s.now.count[e] = piece - s.rooms.piece_from[e]
    price = own_price(s, e) + mixing
    return price if price < HARD else NEVER


@inlined
def plan_best_split(s: ExamState, e: int, at: int) -> bool:
    if s.rooms.split_price[e] == HARD or s.exams.seats[e] == 0:
        return False
    best, best_price = ANYWHERE, plan_split(s, e, at, ANYWHERE)
    for building in range(s.rooms.buildings if s.rooms.scatter_price[e] and s.rooms.buildings > 1 else 0):
        price = plan_split(s, e, at, building)
        if price < best_price:
            best, best_price = building, price
    return best_price != NEVER and plan_split(s, e, at, best) != NEVER


@inlined
def plan_as_in(s: ExamState, e: int, timetable: Pieces) -> bool:
    """Write the pieces that it has in another timetable, if their seats are free."""
    first = s.rooms.piece_from[e]
    for piece in range(first, first + timetable.count[e]):
        if seats_for(s, e, cell_of(s, timetable.sitting[e], timetable.place[piece])) < timetable.seats[piece]:
            return False
    copy_pieces(s, e, timetable, s.now)
    return timetable.count[e] > 0 and own_price(s, e) < HARD


@compiled
def plan(s: ExamState, e: int, at: int) -> bool:
    """Put an exam that holds no seats at a sitting, and write its pieces there. They are not booked yet."""
    s.now.sitting[e] = at
    if s.rooms.piece_from[e] == s.rooms.piece_from[e + 1]:
        return True  # it needs no room
    if s.is_mending and at == s.kept.sitting[e] and plan_as_in(s, e, s.kept):
        return True
    place = best_room(s, e, at)
    if place == NONE:
        return plan_best_split(s, e, at)
    plan_whole(s, e, place)
    return True
