"""Virtual rooms whose real rooms are locked for an activity.

The model has no such lock, so the activity gets a *variant*: a combined room with one choice in each part,
named `Gym [Hall A + Hall B]`. Files for FET name the virtual room again.
"""

from collections import defaultdict
from dataclasses import replace

from pipeline.model.rules import Rule
from pipeline.model.term import Room, Term


def real_rooms_in_order(room: Room, real: tuple[str, ...]) -> tuple[str, ...] | None:
    """FET lists real rooms in any order: give each a part that it can fill, or None if there is no way."""
    if len(set(real)) != len(room.parts) or len(real) != len(room.parts):
        return None
    if all(name in part for name, part in zip(real, room.parts, strict=True)):
        return real
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    fills = csr_array([[name in part for name in real] for part in room.parts])
    picked = maximum_bipartite_matching(fills, perm_type="column")
    return tuple(real[i] for i in picked) if min(picked) >= 0 else None


def variant_name(room: str, real: tuple[str, ...]) -> str:
    return f"{room} [{' + '.join(real)}]"


def variants_of(term: Term) -> dict[str, str]:
    """The virtual room of each variant."""
    found = {}
    for room in term.rooms:
        if room.parts and all(len(part) == 1 for part in room.parts):
            virtual = room.name.removesuffix(variant_name("", tuple(part[0] for part in room.parts)))
            if virtual != room.name and virtual in term.room:
                found[room.name] = virtual
    return found


def with_variants(term: Term, real_rooms: dict[tuple[str, str], tuple[str, ...]]) -> Term:
    """Give each locked activity its variant in place of the virtual room, in every rule that names that."""
    if not real_rooms:
        return term
    variants: dict[str, dict[str, Room]] = defaultdict(dict)
    swaps: dict[str, dict[str, str]] = defaultdict(dict)
    for (activity, virtual), real in real_rooms.items():
        name = swaps[activity][virtual] = variant_name(virtual, real)
        variants[virtual][name] = replace(term.room[virtual], name=name, parts=tuple((one,) for one in real))
    rules: list[Rule] = []
    for rule in term.rules:
        if rule.target == "room":
            rules.append(replace(rule, names=(*rule.names, *variants.get(rule.names[0], ()))))
        elif rule.rule == "preferred_rooms":
            by_rooms: dict[tuple[str, ...], list[str]] = defaultdict(list)
            for activity in rule.names:
                swap = swaps.get(activity)
                by_rooms[tuple(swap.get(r, r) for r in rule.rooms) if swap else rule.rooms].append(activity)
            rules += [replace(rule, names=tuple(names), rooms=rooms) for rooms, names in by_rooms.items()]
        elif rule.rule == "max_classes_per_room" and rule.rooms:
            rules.append(replace(rule, rooms=(*rule.rooms, *variants.get(rule.rooms[0], ()))))
        else:
            rules.append(rule)
    closed = [row for row in term.absences if row.kind == "room" and row.name in variants]
    return replace(
        term,
        rooms=(*term.rooms, *(room for own in variants.values() for room in own.values())),
        absences=(
            *term.absences,
            *(replace(row, name=v) for row in closed for v in variants[row.name or ""]),
        ),
        rules=tuple(rules),
    )
