"""A session laid out once for all its candidates, and a fresh state for each."""

from typing import Any

import numpy as np

from pipeline.matrices.session import Costs, Numbers, SessionMatrices
from pipeline.model.timetable import Seating, Timetable
from pipeline.placement.arrays.packing import packed
from pipeline.placement.exams.kernel import state
from pipeline.placement.exams.parameters import ExamParameters
from pipeline.placement.kernel.state import HARD, MOVED, NEVER, NONE, RETIMED, THRESHOLDS

DEAREST_EXAM = 10**8  # what one exam can cost, in whole units: far below the price of a perturbation


class ExamProblem:
    """A search starts from `keep`. If it `is_mending`, it pays for every change to that."""

    def __init__(self, matrices: SessionMatrices, keep: Timetable = (), is_mending: bool = False) -> None:
        self.matrices, self.is_mending, self.count = matrices, is_mending, len(matrices.classes)
        self.sittings = len(matrices.term.sittings)
        self.unit = _unit_of(matrices)
        minutes = [exam.minutes for exam in matrices.demands.exams]
        self._lengths, self._length = np.unique(minutes, return_inverse=True)
        self.rooms, self.edges = self._rooms(), self._edges()
        self.kept = self._pieces_of(keep)
        self.exams = self._exams()
        least = self.exams.time_price.reshape(self.count, self.sittings).min(axis=1)
        self.floor = int((least + self.rooms.least_price)[least < HARD].sum())

    def prices(self, costs: Costs) -> Numbers:
        """In whole units; HARD where a hard rule forbids it."""
        return np.rint(np.minimum(costs * self.unit, HARD)).astype(np.int64)

    def _exams(self) -> state.Exams:
        matrices, possible = self.matrices, self.matrices.possible_sittings()
        price = self.prices(matrices.time_costs)
        if self.is_mending:
            kept = self.kept.sitting[:, None]
            price += (MOVED + RETIMED) * ((kept != NONE) & (kept != np.arange(self.sittings)))
        choice = possible.sum(axis=1)
        hardness = (1 + np.diff(self.edges.edge_from)) * np.log(2 + matrices.seats) / np.maximum(1, choice)
        order = np.argsort(-hardness, kind="stable")
        order = order[choice[order] > 0]
        return state.Exams(
            count=self.count,
            sittings=self.sittings,
            seats=matrices.seats,
            length=self._length,
            alone=[exam.alone for exam in matrices.demands.exams],
            time_price=np.where(possible, price, HARD),
            order=order,
            order_count=len(order),
            **packed("sitting", [np.flatnonzero(row).tolist() for row in possible]),
        )

    def _rooms(self) -> state.ExamRooms:
        matrices, largest = self.matrices, self.matrices.capacity.max(axis=1, initial=-1)
        by_size = np.argsort(largest, kind="stable")
        split_price = self.prices(matrices.split_costs["split_rooms"])
        room_list, prices, domains, rows = list[int](), list[int](), dict[bytes, tuple[int, Numbers]](), []
        for i, (row, seats) in enumerate(zip(matrices.classes, matrices.seats.tolist(), strict=True)):
            costs = np.where(row.needs_room & (largest >= 0), matrices.room_costs[i], np.inf)
            if (key := costs.tobytes()) not in domains:
                own = by_size[np.isfinite(costs[by_size])]
                domains[key] = len(room_list), own
                room_list += own.tolist()
                prices += self.prices(costs[own]).tolist()
            first, own = domains[key]
            end, fit = first + len(own), first + int(np.searchsorted(largest[own], seats))
            pieces = 1 if split_price[i] == HARD else 3 + int(np.searchsorted(np.cumsum(largest[own]), seats))
            rows.append((first, fit, end, min(prices[first:end], default=0), min(pieces, len(own))))
        place_from, fit_from, place_to, least_price, most_pieces = np.array(rows, np.int64).reshape(-1, 5).T
        buildings, building = np.unique([room.building for room in matrices.term.rooms], return_inverse=True)
        return state.ExamRooms(
            count=len(largest),
            lengths=len(self._lengths),
            mixing_price=int(self.prices(np.array(matrices.mixing_cost))),
            building=building,
            buildings=len(buildings),
            room_list=room_list,
            price=prices,
            place_from=place_from,
            fit_from=fit_from,
            place_to=place_to,
            least_price=least_price,
            split_price=split_price,
            scatter_price=self.prices(matrices.split_costs["split_buildings"]),
            piece_from=np.append(0, np.cumsum(most_pieces)),
        )

    def _edges(self) -> state.Edges:
        prices, forbidden, edges = (
            [np.zeros((0, self.sittings), np.int64)],
            [np.zeros((0, self.sittings), bool)],
            [],
        )
        for ties in self.matrices.ties:
            table = sum(map(len, prices))
            is_symmetric = (ties.costs == ties.costs.T).all() and (ties.forbidden == ties.forbidden.T).all()
            mirror = table if is_symmetric else table + self.sittings
            prices += [self.prices(ties.costs), self.prices(ties.costs.T)][: 2 - int(is_symmetric)]
            forbidden += [ties.forbidden, ties.forbidden.T][: 2 - int(is_symmetric)]
            tables = np.broadcast_to([table, mirror], (len(ties.pairs), 2))
            edges += [np.hstack((ties.pairs, tables)), np.hstack((ties.pairs[:, [1, 0, 2]], tables[:, ::-1]))]
        listed = np.vstack([np.zeros((0, 5), np.int64), *edges])
        own, other, times, table_of, mirror_of = listed[np.lexsort((listed[:, 1], listed[:, 0]))].T
        return state.Edges(
            edge_from=np.searchsorted(own, np.arange(self.count + 1)),
            other=other,
            times=times,
            first_row=table_of,
            mirror=mirror_of,
            **_banded("price", np.vstack(prices)),
            **_banded("forbidden", np.vstack(forbidden)),
        )

    def _no_pieces(self) -> state.Pieces:
        pieces = int(self.rooms.piece_from[-1])
        return state.Pieces.zeros(
            sitting=np.full(self.count, NONE), count=self.count, place=pieces, seats=pieces
        )

    def _pieces_of(self, timetable: Timetable) -> state.Pieces:
        """An exam keeps its rooms only if all still suit it. The largest piece takes any change of size."""
        demands, rooms, pieces = self.matrices.demands, self.rooms, self._no_pieces()
        for one in (one for one in timetable if one.assignment in demands.examinees.index):
            e, sitting = demands.examinees.index[one.assignment], demands.grid.sitting_of(one)
            pieces.sitting[e] = self.sittings if sitting is None else sitting
            places = range(rooms.place_from[e], rooms.place_to[e])
            place_of = {demands.term.rooms[rooms.room_list[place]].name: place for place in places}
            parts = sorted(one.seating, key=lambda part: -part.students)
            seats = [part.students for part in parts[1:]]
            seats.insert(0, int(self.matrices.seats[e]) - sum(seats))
            first, end = rooms.piece_from[e], rooms.piece_from[e] + len(parts)
            suit = {part.room for part in parts}.intersection(place_of)
            if parts and len(suit) == len(parts) and end <= rooms.piece_from[e + 1] and seats[0] >= 0:
                pieces.count[e] = len(parts)
                pieces.place[first:end], pieces.seats[first:end] = (
                    [place_of[part.room] for part in parts],
                    seats,
                )
        return pieces

    def fresh_state(self, seed: int) -> state.ExamState:
        """With nothing placed, and the kept timetable, if any, saved as the best."""
        count, cells, rooms = self.count, self.sittings * self.rooms.count, self.rooms.count
        by_sitting = count * self.sittings
        return state.ExamState(
            exams=self.exams,
            rooms=self.rooms,
            edges=self.edges,
            kept=self.kept,
            is_mending=self.is_mending,
            floor=self.floor,
            now=self._no_pieces(),
            before=self._no_pieces(),
            best=state.Pieces(
                **{name: getattr(self.kept, name).copy() for name in state.Pieces.__annotations__}
            ),
            occupancy=state.Occupancy.zeros(
                free=self.matrices.capacity.T,
                capacity=self.matrices.capacity.T,
                exams=cells,
                of_length=cells * self.rooms.lengths,
                room_price=count,
                held=by_sitting,
                held_count=self.sittings,
                held_at=count,
                gain=by_sitting,
                blocked=by_sitting,
            ),
            chain=state.Chain.zeros(exam=count, seen=count, rank=count, room_seen=rooms),
            waiting=state.Waiting.zeros(
                exam=count + 1,
                weight=count,
                conflicts=count,
                placed_at=np.full(count, NONE),
                by_sitting=self.sittings,
                by_room=rooms,
            ),
            missing=count,
            best_missing=NEVER,
            thresholds=np.zeros(THRESHOLDS),
            seed=seed,
            mix=ExamParameters(),
        )

    def timetable(self, found: state.Pieces) -> Timetable:
        """A state's timetable in the model's terms, still without invigilators."""
        term, rooms, placements = self.matrices.term, self.rooms, []
        for e in np.flatnonzero(found.sitting != NONE).tolist():
            pieces = range(rooms.piece_from[e], rooms.piece_from[e] + found.count[e])
            seating = (
                Seating(term.rooms[rooms.room_list[found.place[p]]].name, int(found.seats[p])) for p in pieces
            )
            placement = self.matrices.demands.grid.placement(term.assignments[e].name, int(found.sitting[e]))
            placements.append(
                placement.with_seating(tuple(sorted(seating, key=lambda part: (-part.students, part))))
            )
        return tuple(placements)


def _unit_of(matrices: SessionMatrices) -> float:
    """A power of ten, by which a cost becomes a price."""
    fixed = (
        matrices.time_costs,
        matrices.room_costs,
        *matrices.split_costs.values(),
        np.array(matrices.mixing_cost),
    )
    dearest = [float(np.max(costs, initial=1, where=np.isfinite(costs))) for costs in fixed]
    dearest += [ties.costs.max() * ties.pairs[:, 2].max(initial=0) for ties in matrices.ties]
    return 10.0 ** np.floor(np.log10(min(1000, DEAREST_EXAM / max(dearest))))


def _banded(name: str, rows: Numbers) -> dict[str, Any]:
    """The rows of some tables, and the stretch of each that is not zero."""
    is_set = rows != 0
    end = np.where(is_set.any(axis=1), rows.shape[1] - is_set[:, ::-1].argmax(axis=1), 0)
    return {name: rows, f"{name}_from": is_set.argmax(axis=1), f"{name}_to": end}
