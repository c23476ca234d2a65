"""Who invigilates where: as many as can be found, as evenly as can be, by a minimum-cost flow."""

from collections import defaultdict
from itertools import count

from pipeline.model.timetable import Timetable
from pipeline.rules.exams.catalogue import ExamFamily, invigilators
from pipeline.rules.exams.demands import SessionDemands
from pipeline.scoring.exams.session_index import SessionLayout

Post = tuple[int, str]  # a sitting and a room
_SOURCE, _SINK = "source", "sink"


class _Network:
    """Nodes are any hashable names."""

    def __init__(self) -> None:
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

        self.flow = SimpleMinCostFlow()
        self.nodes: dict[object, int] = defaultdict(count().__next__)

    def arc(self, tail: object, head: object, capacity: int = 1, cost: int = 0) -> int:
        return self.flow.add_arc_with_capacity_and_unit_cost(
            self.nodes[tail], self.nodes[head], capacity, cost
        )

    def solve(self, supply: int) -> None:
        self.flow.set_node_supply(self.nodes[_SOURCE], supply)
        self.flow.set_node_supply(self.nodes[_SINK], -supply)
        self.flow.solve_max_flow_with_min_cost()


def with_invigilators(demands: SessionDemands, timetable: Timetable, keep: Timetable = ()) -> Timetable:
    """The timetable with its duties given out afresh. Those of `keep` stay wherever they still can.

    An examiner invigilates during their own exam only in its rooms, and is asked to before others are.
    """
    bindings = demands.rules.of(ExamFamily.DUTY)
    if not bindings:
        return timetable
    (rule, names), layout = bindings[0], SessionLayout(demands, timetable)
    needs = {
        post: int(invigilators(rule, sum(part.students for _, part in held), 0))
        for post, held in layout.in_room.items()
    }
    on_duty = _duties(layout, needs, list(dict.fromkeys(names)), SessionLayout(demands, keep))
    staffed = {
        one.placement: one.placement.with_seating(
            tuple(
                part._replace(invigilators=tuple(on_duty[one.when.number, part.room]))
                for part in one.placement.seating
            )
        )
        for one in layout.placed.values()
    }
    return tuple(staffed.get(one, one) for one in timetable)


def _duties(
    layout: SessionLayout, needs: dict[Post, int], names: list[str], kept: SessionLayout
) -> dict[Post, list[str]]:
    """A duty runs from its post to a teacher at that sitting, directly or through the sitting's pool."""
    network, sittings = _Network(), sorted({sitting for sitting, _ in needs})
    own_rooms: dict[tuple[str, int], set[str]] = {}
    for one in layout.placed.values():
        for name in one.row.teachers:
            rooms = {part.room for part in one.placement.seating}
            own_rooms[name, one.when.number] = rooms & own_rooms.get((name, one.when.number), rooms)
    had = {
        (name, sitting): room for sitting, room in kept.in_room for name in kept.invigilators(sitting, room)
    }
    keeping = 8 * len(sittings)  # outweighs any unevenness
    direct, pooled = [], []
    for name in names:
        away = layout.demands.absences.of("teacher", name)
        free = [sitting for sitting in sittings if sitting not in away]
        for number, sitting in enumerate(free):
            teacher, old_room = ("teacher", name, sitting), had.get((name, sitting))
            network.arc(teacher, ("load", name))
            network.arc(("load", name), _SINK, cost=4 * number)  # each further duty costs more
            if (name, sitting) not in own_rooms:
                pooled.append((network.arc(("pool", sitting), teacher, cost=keeping + 1), sitting, name))
            for room in sorted(own_rooms.get((name, sitting), [old_room] if old_room else [])):
                if (sitting, room) in needs:
                    arc = network.arc((sitting, room), teacher, cost=0 if room == old_room else keeping)
                    direct.append((arc, (sitting, room), name))
    from_pool = {post: network.arc(post, ("pool", post[0]), need) for post, need in needs.items()}
    for post, need in needs.items():
        network.arc(_SOURCE, post)  # every room has one before any has two
        network.arc(_SOURCE, post, need - 1, cost=2 * keeping)
    network.solve(sum(needs.values()))
    on_duty: dict[Post, list[str]] = defaultdict(list)
    spare: dict[int, list[str]] = defaultdict(list)
    for arc, post, name in direct:
        on_duty[post] += [name] * network.flow.flow(arc)
    for arc, sitting, name in pooled:
        spare[sitting] += [name] * network.flow.flow(arc)
    for post, arc in from_pool.items():
        on_duty[post] = sorted(on_duty[post] + [spare[post[0]].pop() for _ in range(network.flow.flow(arc))])
    return on_duty
