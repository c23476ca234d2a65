"""What the pages, the workbook and the calendars all say of an exam."""

from pipeline.model.term import Assignment
from pipeline.publishing.exams.board import Door, HeldExam, Item, Part
from pipeline.publishing.exams.seat_plan import Party
from pipeline.publishing.words import Words


def full_name(row: Assignment) -> str:
    """`ALG · Algebra`: an exam's name may be only a code. One that begins with its subject is enough."""
    return row.name if row.name.startswith(row.subject) else f"{row.name} · {row.subject}"


def hours(held: HeldExam | Door) -> str:
    """`09:00–11:00`."""
    return f"{held.begins:%H:%M}–{held.ends:%H:%M}"


def party_text(party: Party, words: Words) -> str:
    """`ET-11`, or for some of it `ET-11 (names A–Ko)`."""
    who = party.group or words("enrolled")
    if party.first is None:
        return who
    if party.letters:
        return f"{who} ({words('by_letter', first=party.letters[0], last=party.letters[1])})"
    return f"{who} ({words('by_number', first=party.first + 1, last=party.first + party.size)})"


def who_sits(part: Part, words: Words) -> str:
    """All who are in one room for an exam."""
    return ", ".join(party_text(party, words) for party in part.parties)


def own_parts(item: Item) -> list[Part]:
    """The rooms that concern whoever has this in their list."""
    return [part for part in item.exam.parts if item.room in (None, part.room)]
