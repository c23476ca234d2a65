"""Timetables in the form of FET's `*_activities.xml`."""

from pathlib import Path

from pipeline.formats.fet.document import content, read_xml, section, write_xml
from pipeline.formats.fet.fields import NO_NAME, FieldError, Fields, Names, Positions, Problems
from pipeline.formats.fet.numbering import Layout
from pipeline.formats.fet.virtual_rooms import real_rooms_in_order, variants_of
from pipeline.model.errors import InputError
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import week_text

_ROOT = "Activities_Timetable"


def write_activities(term: Term, timetable: Timetable, path: Path | str) -> None:
    """An unplaced class has an empty day and hour, as in FET's own partial timetables."""
    layout, virtual, rows = Layout(term), variants_of(term), []
    for id_, _, layer, placement in layout.activities(timetable):
        if placement:
            day, hour = layout.day(layer, placement.day), layout.hours[placement.period]
            room = placement.room or ""
            room, *real = (
                "" if name == NO_NAME else name for name in (virtual.get(room, room), *placement.parts)
            )
            row = content(Id=id_, Day=day, Hour=hour, Room=room, Real_Room=real)
        else:
            row = content(Id=id_, Day="", Hour="", Room="")
        rows.append(content(Activity=row))
    write_xml(Path(path), section(_ROOT, rows))


def read_activities(term: Term, path: Path | str) -> Timetable:
    path, reader, problems = Path(path), _Reader(term), Problems()
    for n, element in enumerate(read_xml(path, _ROOT).iterfind("Activity"), 1):
        with problems.at(f"{path.name}, activity {element.findtext('Id') or f'no. {n}'}"):
            reader.add(Fields(element))
        if problems.full:
            break
    if problems:
        raise InputError(problems)
    return tuple(reader.placed.values())


class _Reader:
    def __init__(self, term: Term) -> None:
        self.term, self.layout = term, Layout(term)
        self.days, self.hours = Positions("day", self.layout.days), Positions("hour", self.layout.hours)
        self.rooms = Names("room", term.room, exact=True)
        self.activities = {activity.id: activity for activity in self.layout.possible}
        self.seen: set[int] = set()
        self.placed: dict[tuple[str, int], Placement] = {}
        variants = variants_of(term)
        self.locked = {
            (name, variants[room]): term.room[room]
            for rule in term.rules
            for room in rule.rooms
            if room in variants
            for name in rule.names
        }

    def add(self, fields: Fields) -> None:
        id_ = fields.number("Id")
        if id_ not in self.activities:
            raise FieldError("the input has no active activity with this id; is this its timetable?")
        if id_ in self.seen:
            raise FieldError("it is listed twice; keep one")
        self.seen.add(id_)
        if not fields.text("Day") and not fields.text("Hour"):
            return
        _, meeting, own_layer, _ = self.activities[id_]
        layer, day = divmod(self.days[fields.required("Day")], len(self.term.days))
        if layer != own_layer:
            raise FieldError(
                f'it belongs to other weeks; give a day like "{self.layout.day(own_layer, day)}"'
            )
        name, hour = meeting.assignment.name, self.hours[fields.required("Hour")]
        weeks = week_text(self.layout.layers[layer], self.term.week_count)
        self._join(Placement(name, meeting.number, day, hour, weeks, *self._room(name, fields)))

    def _room(self, assignment: str, fields: Fields) -> tuple[str | None, tuple[str, ...]]:
        """FET writes the room that has an empty name just as it writes no room."""
        has_nameless = NO_NAME in self.term.room
        if not fields.text("Room") and not (has_nameless and self._may_take_nameless_room(assignment)):
            return None, ()
        room = self.term.room[self.rooms[fields.text("Room") or NO_NAME]]
        listed = [
            node.text or NO_NAME for node in fields.children.get("Real_Room", ()) if node.text or has_nameless
        ]
        real = tuple(self.rooms[name] for name in listed)
        variant = self.locked.get((assignment, room.name))
        if variant and (ordered := real_rooms_in_order(variant, real)):
            return variant.name, ordered
        return room.name, real_rooms_in_order(room, real) or real

    def _may_take_nameless_room(self, assignment: str) -> bool:
        row = self.term.assignment[assignment]
        return NO_NAME in row.rooms if row.rooms else row.needs_room

    def _join(self, placement: Placement) -> None:
        """The activities of one class in several layers become one placement."""
        key = placement.assignment, placement.number
        earlier = self.placed.get(key, placement)
        if earlier._replace(weeks=placement.weeks) != placement:
            raise FieldError(
                f'this class of "{placement.assignment}" has another time or room in other weeks'
            )
        weeks = self.term.mask(earlier.weeks) | self.term.mask(placement.weeks)
        self.placed[key] = placement._replace(weeks=week_text(weeks, self.term.week_count))
