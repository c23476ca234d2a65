"""Finding a class a room."""

from pipeline.placement.kernel.bits import bit_length, lowest_bit, random_below, random_bits, rarely
from pipeline.placement.kernel.booking import busy_on
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import HARD, MOVED, NEVER, NONE, RETIMED, State

CLOSED = -2
SEAT_PARTS = 1024  # a seat costs far less than a unit of cost
LONGEST_SCAN = 100  # a larger domain is sampled first


@inlined
def domain_of(s: State, option: int) -> tuple[int, int]:
    """The first place of an option's room domain, and how many it has."""
    domain = s.options.domain[option]
    first = s.domains.venue_from[domain]
    return first, s.domains.venue_from[domain + 1] - first


@inlined
def place_in_domain(s: State, option: int, venue: int) -> int:
    """Where a venue is in the option's domain, or NONE."""
    venues = s.domains.venue_list
    low, count = domain_of(s, option)
    high = low + count
    if count == 0:
        return NONE
    guess = low + venue - venues[low]  # right when the domain has no holes
    if low <= guess < high and venues[guess] == venue:
        return guess
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if venues[middle] <= venue else (low, middle)
    return low if venues[low] == venue else NONE


@compiled
def seat_price(s: State, c: int, option: int, venue: int) -> int:
    """What a section whose size is open pays for too few seats, or too many."""
    capacity, seats = s.venues.capacity[venue], s.attendance.seats[s.classes.assignment[c]]
    if capacity == NONE or seats == 0:
        return 0
    domain, amount = s.options.domain[option], abs(seats - capacity) * s.classes.length[c]
    price = s.domains.short_price[domain] if seats > capacity else s.domains.empty_price[domain]
    if price == HARD:
        return min(amount * s.deferred_price, HARD >> 1)
    return (amount * price + SEAT_PARTS // 2) // SEAT_PARTS * s.options.weeks[option]


@inlined
def venue_price(s: State, c: int, option: int, start: int, place: int) -> int:
    """What a class pays for the venue at `place` in its domain, and for perturbing the kept timetable."""
    venues, kept = s.venues, s.kept
    venue, price = s.domains.venue_list[place], s.domains.price[place]
    if venues.are_priced:
        for slot in range(start, start + s.classes.length[c]):
            price += venues.price[slot * venues.count + venue]
    price *= s.options.weeks[option]
    if rarely(s.domains.read_seats):
        price += seat_price(s, c, option, venue)
    if kept.exists and kept.start[c] != NONE:
        if start != kept.start[c] or option != kept.option[c]:
            price += MOVED + RETIMED + kept.upheaval[c] * (start != kept.start[c])
        elif venue != kept.venue[c]:
            price += MOVED
    return price


@inlined
def is_free(s: State, c: int, option: int, start: int, venue: int) -> bool:
    venues, taken = s.venues, 0
    for slot in range(start, start + s.classes.length[c]):
        taken |= venues.closed[slot * venues.count + venue]
        for i in range(venues.part_from[venue], venues.part_from[venue + 1]):
            taken |= s.now.room_busy[slot * venues.rooms + venues.part_list[i]]
    return taken & s.options.layers[option] == 0


@inlined
def occupant(s: State, c: int, option: int, start: int, venue: int) -> int:
    """One class that is in the way, or NONE, or CLOSED."""
    venues, layers = s.venues, s.options.layers[option]
    found = NONE
    for slot in range(start, start + s.classes.length[c]):
        if venues.closed[slot * venues.count + venue] & layers:
            return CLOSED
        for i in range(venues.part_from[venue], venues.part_from[venue + 1]):
            cell = slot * venues.rooms + venues.part_list[i]
            shared = s.now.room_busy[cell] & layers
            if shared:
                found = s.now.room_owner[cell * s.grid.layers + lowest_bit(shared)]
    return found


@inlined
def relative_venue(s: State, c: int) -> int:
    """The venue of some class that a rule wants in the same room, or NONE."""
    relations = s.relations
    first, end = relations.on_rooms_from[c], relations.of_class_from[c + 1]
    if first == end:
        return NONE
    relation = relations.of_class_list[first + random_below(s, end - first)]
    first = relations.member_from[relation]
    count = relations.member_from[relation + 1] - first
    at = random_below(s, count)
    for _ in range(count):
        other = relations.member_list[first + at]
        if other != c and s.now.start[other] != NONE:
            return s.now.venue[other]
        at = at + 1 if at + 1 < count else 0
    return NONE


@inlined
def nearby_building(s: State, c: int, option: int, start: int) -> int:
    """Where one of the class's people is just before or after it that day, or NONE."""
    grid, first = s.grid, s.options.calendar_from[option]
    count = s.options.calendar_from[option + 1] - first
    if s.calendars.room_price[c] == 0 or count == 0:
        return NONE
    day, period = grid.day_of[start], grid.period_of[start]
    end = period + s.classes.length[c]
    turn = random_below(s, count)
    for i in range(count):
        calendar = s.options.calendar_list[first + (i + turn) % count]
        busy = busy_on(s, calendar, day)
        before, after = busy & ((1 << period) - 1), busy >> end << end
        if before or after:
            near = bit_length(before) - 1 if before and (not after or turn & 1) else lowest_bit(after)
            neighbour = s.now.owner[calendar * grid.slots + day * grid.periods + near]
            return s.venues.building[s.now.venue[neighbour]]
    return NONE


@compiled
def find_venue(s: State, c: int, option: int, start: int, looks: int) -> int:
    """The place of a good free venue, from the `looks` cheapest free ones; NONE if all are taken."""
    kept = s.kept
    if kept.exists and start == kept.start[c] and kept.venue[c] != NONE:
        place = place_in_domain(s, option, kept.venue[c])
        if place != NONE and is_free(s, c, option, start, kept.venue[c]):
            return place
    relative = relative_venue(s, c)
    building = nearby_building(s, c, option, start)
    best, best_price = NONE, NEVER
    if relative != NONE and is_free(s, c, option, start, relative):
        best = place_in_domain(s, option, relative)
        if best != NONE:
            best_price = venue_price(s, c, option, start, best) - s.relations.room_price[c]
    first, count = domain_of(s, option)
    stride = 1 + count // LONGEST_SCAN
    i = first - stride + (random_below(s, stride) if stride > 1 else 0)
    while looks:
        i += stride
        if i >= first + count:
            if best != NONE or stride == 1:
                break
            i, stride = first, 1  # the sample held no free one
        place = s.domains.order[i]
        venue = s.domains.venue_list[place]
        if not is_free(s, c, option, start, venue):
            continue
        price = venue_price(s, c, option, start, place)
        if building != NONE and s.venues.building[venue] != building and s.venues.building[venue] != NONE:
            price += s.calendars.room_price[c]
        if price < best_price or (price == best_price and random_bits(s) & 3 == 0):
            best, best_price = place, price
        looks -= 1
    return best


@inlined
def draw_venue(s: State, c: int) -> int:
    """A venue to try for a placed class: a relative's, one near its people, or any, cheap ones oftener."""
    bits, venue = random_bits(s), NONE
    if bits & 1:
        venue = relative_venue(s, c)
    if venue == NONE and bits & 6:
        building = nearby_building(s, c, s.now.option[c], s.now.start[c])
        if building != NONE:
            first = s.buildings.venue_from[building]
            count = s.buildings.venue_from[building + 1] - first
            venue = s.buildings.venue_list[first + random_below(s, count)]
    if s.kept.exists and bits & 24 == 0 and s.kept.venue[c] != NONE:
        venue = s.kept.venue[c]
    if venue != NONE and venue != s.now.venue[c] and place_in_domain(s, s.now.option[c], venue) != NONE:
        return venue
    first, count = domain_of(s, s.now.option[c])
    share = bits >> 47  # of 2**16; squared, it favours the front
    return s.domains.venue_list[s.domains.order[first + (share * share * count >> 32)]]
