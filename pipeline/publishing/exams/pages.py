"""What the pages of a session say of their owners, and how they link to each other."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from urllib.parse import quote

from pipeline.publishing.exams.board import Door, ExamBoard
from pipeline.publishing.exams.phrases import full_name
from pipeline.publishing.folder import file_of
from pipeline.publishing.owners import Board, Owner, natural
from pipeline.publishing.plan_pages import Link, Pages, links_to
from pipeline.publishing.words import Words


def doors_file(begins: datetime.datetime) -> str:
    """The path in the site of a sitting's door lists."""
    return f"doors/{begins:%Y-%m-%d-%H%M}.html"


class ExamPages:
    """Headings are those of a term's pages, but for an exam's own and a room's seats."""

    def __init__(self, board: ExamBoard, words: Words) -> None:
        self.board, self.words, self.term = board, words, board.term
        self.links = links_to(board.lists)
        as_courses = {
            Owner("course", one.name): link for one, link in self.links.items() if one.kind == "exam"
        }
        weekly = Board(self.term, board.edition.timetable)
        self.headings = Pages(weekly, words, self.links | as_courses)

    def linked(self, kind: str, names: Iterable[str]) -> tuple[Link, ...]:
        """A name that has no page is plain text."""
        return tuple(self.links.get(Owner(kind, name), Link(name, "")) for name in names)

    def anchor(self, door: Door) -> str:
        """The id of a room's list on the page of its sitting."""
        return file_of(Owner("room", door.room), "").removeprefix("rooms/")

    def door_link(self, door: Door) -> str:
        """From the site's root."""
        return f"{doors_file(door.begins)}#{quote(self.anchor(door))}"

    def full_name(self, owner: Owner) -> str:
        """What it is listed and found as."""
        row = self.term.assignment.get(owner.name) if owner.kind == "exam" else None
        return full_name(row) if row else owner.name

    def facts(self, owner: Owner) -> list[str]:
        """Those under its name."""
        if owner.kind == "room" and (room := self.term.room.get(owner.name)):
            seats = "" if room.exam_seats is None else self.words.counted("seats", room.exam_seats)
            return [fact for fact in (room.building, seats, ", ".join(room.features)) if fact]
        return self.headings.facts(owner)

    def search_index(self) -> list[list[str]]:
        """Each owner's name, page and role."""
        owners = sorted(self.links, key=lambda owner: natural(owner.name))
        return [[self.full_name(one), self.links[one].href, self.headings.role(one)] for one in owners]

    def directory(self) -> dict[str, list[tuple[str, list[Owner]]]]:
        """Groups, exams, teachers by department and rooms by building: those that have an exam."""
        headings = {Owner("teacher", row.name): row.department for row in self.term.teachers}
        headings |= {Owner("room", row.name): row.building for row in self.term.rooms}
        under: dict[str, dict[str, list[Owner]]] = {
            kind: defaultdict(list) for kind in ("group", "exam", "teacher", "room")
        }
        for owner in sorted(
            (one for one in self.links if one.kind in under), key=lambda one: natural(one.name)
        ):
            if self.board.lists[owner] or self.board.unplaced_of[owner]:
                under[owner.kind][headings.get(owner, "")].append(owner)
        return {
            kind: sorted(own.items(), key=lambda item: (not item[0], natural(item[0])))
            for kind, own in under.items()
            if own
        }
