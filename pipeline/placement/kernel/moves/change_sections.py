"""Put a student into other sections of a course, alone or in exchange for someone who is in them."""

from pipeline.placement.kernel.bits import random_below, random_bits
from pipeline.placement.kernel.jit import STUDENTS, inlined, optional
from pipeline.placement.kernel.sectioning import enrol
from pipeline.placement.kernel.state import NONE, State


@inlined
def draw_request(s: State, bits: int) -> int:
    annealing = s.annealing
    if bits & 255 < s.improving.focus_share and annealing.request_count:
        return annealing.requests[random_below(s, annealing.request_count)]
    return random_below(s, s.requests.count)


@inlined
def may_have(s: State, request: int, combination: int, holder: int) -> bool:
    """Whether the combination that one request holds is open to another."""
    requests = s.requests
    if requests.choice_from[request] == requests.choice_from[holder]:
        return True
    for i in range(requests.choice_from[request], requests.choice_to[request]):
        if requests.choice_list[i] == combination:
            return True
    return False


@optional(STUDENTS)
def change_sections(s: State, allowed: int) -> None:
    """Half the time it is an exchange, which keeps the sizes of the sections."""
    requests, now, bits = s.requests, s.attendance, random_bits(s)
    request, other = draw_request(s, bits), NONE
    old = now.choice[request]
    if bits >> 8 & 1:
        first = requests.peer_from[request]
        other = first + random_below(s, requests.peer_to[request] - first)
        new = now.choice[other]
        if not (may_have(s, request, new, other) and may_have(s, other, old, request)):
            return
    else:
        first = requests.choice_from[request]
        new = requests.choice_list[first + random_below(s, requests.choice_to[request] - first)]
    if new == old:
        return
    change = enrol(s, request, new)
    if other != NONE:
        change += enrol(s, other, old)
    if change <= allowed:
        s.costs.total += change
        return
    if other != NONE:
        enrol(s, other, new)
    enrol(s, request, old)
