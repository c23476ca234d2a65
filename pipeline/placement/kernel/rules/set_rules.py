"""Relations that read all their classes at once. Each takes its row of `s.relations`."""

from pipeline.placement.kernel.bits import count_bits, run_of
from pipeline.placement.kernel.booking import periods_at
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.pair_rules import days_apart
from pipeline.placement.kernel.rules.registry import Registry
from pipeline.placement.kernel.state import NONE, State

SET_RULES = Registry()
STEPS_IN_A_MOVE = 256  # a large relation counts as work, or one chunk could outlast the budget


@inlined
def members_of(s: State, relation: int) -> tuple[int, int]:
    """The relation's stretch of `member_list`."""
    return s.relations.member_from[relation], s.relations.member_from[relation + 1]


@inlined
def meets(s: State, relation: int, c: int) -> bool:
    """Whether a class is placed, and in the weeks that the relation looks at."""
    return s.now.start[c] != NONE and s.options.layers[s.now.option[c]] & s.relations.layer[relation] != 0


@inlined
def may_yet_meet(s: State, relation: int, c: int) -> bool:
    layers = 0
    for option in range(s.classes.option_from[c], s.classes.option_from[c + 1]):
        layers |= s.options.layers[option]
    return s.now.start[c] == NONE and layers & s.relations.layer[relation] != 0


@inlined
def rooms_used(s: State, relation: int) -> int:
    first, end = members_of(s, relation)
    tally, used = s.seen.tally, 0
    for i in range(first, end):
        c = s.relations.member_list[i]
        room = s.venues.room[s.now.venue[c]]
        if s.now.start[c] != NONE and room != NONE:
            used += 1 - tally[room]
            tally[room] = 1
    for i in range(first, end):
        tally[max(0, s.venues.room[s.now.venue[s.relations.member_list[i]]])] = 0
    return used


@inlined
def crowding(s: State, relation: int, most: int) -> tuple[int, int]:
    """Within the relation's times: the classes beyond `most` in each slot, and the slots that hold any."""
    first, end = members_of(s, relation)
    s.moves += 4 * (end - first) // STEPS_IN_A_MOVE
    tally, beyond, used = s.seen.tally, 0, 0
    for i in range(first, end):
        c = s.relations.member_list[i]
        if meets(s, relation, c):
            start = s.now.start[c]
            inside = s.times[s.relations.times[relation] + s.grid.day_of[start]]
            for slot in range(start, start + s.classes.length[c]):
                if inside >> s.grid.period_of[slot] & 1:
                    tally[slot] += 1
                    beyond += tally[slot] > most
                    used += tally[slot] == 1
    for slot in range(s.grid.slots):
        tally[slot] = 0
    return beyond, used


@inlined
def open_between(s: State, relation: int, first: int, end: int) -> int:
    """The mask of periods from slot `first` up to `end`, on one day, that are no break for all."""
    is_open = s.times[s.relations.times[relation] + s.grid.day_of[first]]
    return run_of(end - first, s.grid.period_of[first]) & is_open


@inlined
def follows(s: State, relation: int, a: int, b: int, at_once: bool) -> bool:
    ended, start = s.now.start[a] + s.classes.length[a], s.now.start[b]
    if start < ended or not at_once:
        return start >= ended
    return days_apart(s, a, b) == 0 and open_between(s, relation, ended, start) == 0


@inlined
def out_of_sequence(s: State, relation: int, at_once: bool) -> int:
    """Classes of the second assignment that follow none of the first, once all of those are placed."""
    members = s.relations.member_list
    first, end = members_of(s, relation)
    split = first + s.relations.value[relation]
    leading = amount = 0
    for i in range(first, split):
        if s.now.start[members[i]] == NONE:
            return 0
        leading += meets(s, relation, members[i])
    for j in range(split, end):
        if leading and meets(s, relation, members[j]):
            is_led = False
            for i in range(first, split):
                is_led |= meets(s, relation, members[i]) and follows(
                    s, relation, members[i], members[j], at_once
                )
            amount += not is_led
    return amount


@SET_RULES.register("min_working_days")
def min_working_days(s: State, relation: int) -> int:
    first, end = members_of(s, relation)
    days = 0
    for i in range(first, end):
        start = s.now.start[s.relations.member_list[i]]
        if start != NONE:
            days |= 1 << s.grid.day_of[start]
    return s.relations.value[relation] - count_bits(days)


@SET_RULES.register("same_room", "room_stability", binds_one_class=False)
def same_room(s: State, relation: int) -> int:
    return rooms_used(s, relation) - 1


@SET_RULES.register("max_different_rooms")
def max_different_rooms(s: State, relation: int) -> int:
    return rooms_used(s, relation) - s.relations.value[relation]


@SET_RULES.register("max_classes_per_day")
def max_classes_per_day(s: State, relation: int) -> int:
    first, end = members_of(s, relation)
    s.moves += 4 * (end - first) // STEPS_IN_A_MOVE
    tally, amount = s.seen.tally, 0
    for i in range(first, end):
        c = s.relations.member_list[i]
        if meets(s, relation, c):
            day = s.grid.day_of[s.now.start[c]]
            tally[day] += 1
            amount += tally[day] > s.relations.value[relation]
    for day in range(s.grid.days):
        tally[day] = 0
    return amount


@SET_RULES.register("max_at_once")
def max_at_once(s: State, relation: int) -> int:
    beyond, _ = crowding(s, relation, s.relations.value[relation])
    return beyond


@SET_RULES.register("max_slots_used")
def max_slots_used(s: State, relation: int) -> int:
    _, used = crowding(s, relation, 0)
    return used - s.relations.value[relation]


@SET_RULES.register("min_slots_used", is_rare=True)
def min_slots_used(s: State, relation: int) -> int:
    _, used = crowding(s, relation, 0)
    return s.relations.value[relation] - used


@SET_RULES.register("min_at_once", is_rare=True)
def min_at_once(s: State, relation: int) -> int:
    least = s.relations.value[relation]
    periods, slots = crowding(s, relation, 0)
    surplus, _ = crowding(s, relation, least)
    if not s.relations.option[relation]:  # the empty slots are short too
        slots = 0
        for day in range(s.grid.days):
            slots += count_bits(s.times[s.relations.times[relation] + day])
    return least * slots - (periods - surplus)


@SET_RULES.register("kinds_not_overlapping", binds_one_class=False, is_rare=True)
def kinds_not_overlapping(s: State, relation: int) -> int:
    """The first `option` members are of the first kind. Those from `value` on are of the second."""
    first, end = members_of(s, relation)
    s.moves += 4 * (end - first) // STEPS_IN_A_MOVE
    tally, amount = s.seen.tally, 0
    for i in range(first, end):
        c = s.relations.member_list[i]
        if meets(s, relation, c):
            for slot in range(s.now.start[c], s.now.start[c] + s.classes.length[c]):
                amount += tally[slot] if i - first >= s.relations.value[relation] else 0
                tally[slot] += i - first < s.relations.option[relation]
    for slot in range(s.grid.slots):
        tally[slot] = 0
    return amount


@SET_RULES.register("grouped", reads_breaks=True, binds_one_class=False)
def grouped(s: State, relation: int) -> int:
    first, end = members_of(s, relation)
    busy = spare = latest = 0
    earliest = s.grid.slots
    for i in range(first, end):
        c = s.relations.member_list[i]
        if meets(s, relation, c):
            start = s.now.start[c]
            own = periods_at(s, c, start)
            if busy and (s.grid.day_of[start] != s.grid.day_of[earliest] or busy & own):
                return 1
            busy |= own
            earliest = min(earliest, start)
            latest = max(latest, start + s.classes.length[c])
        elif may_yet_meet(s, relation, c):
            spare += s.classes.length[c]
    return int(busy != 0 and count_bits(open_between(s, relation, earliest, latest) & ~busy) > spare)


@SET_RULES.register("consecutive", reads_breaks=True)
def consecutive(s: State, relation: int) -> int:
    return out_of_sequence(s, relation, True)


@SET_RULES.register("ordered")
def ordered(s: State, relation: int) -> int:
    return out_of_sequence(s, relation, False)


@SET_RULES.register("ordered_if_same_day")
def ordered_if_same_day(s: State, relation: int) -> int:
    first, end = members_of(s, relation)
    s.moves += (end - first) ** 2 // STEPS_IN_A_MOVE
    split, amount = first + s.relations.value[relation], 0
    for i in range(first, split):
        for j in range(split, end):
            a, b = s.relations.member_list[i], s.relations.member_list[j]
            if meets(s, relation, a) and meets(s, relation, b) and days_apart(s, a, b) == 0:
                amount += s.now.start[b] < s.now.start[a] + s.classes.length[a]
    return amount
