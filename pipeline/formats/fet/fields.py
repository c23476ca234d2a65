"""The fields of one FET element, whichever version spelt them, and the names that they refer to."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, SubElement

from pipeline.model import names as validation_names

MAX_PROBLEMS = 50
LARGEST_NUMBER = 2**31 - 1
NO_NAME = "(no name)"  # ours for the entry of a list whose name is empty

# Older spellings, and the one that the code asks for: version 7's, where that differs.
SPELLINGS = {
    "Teacher_Name": "Teacher",
    "Students_Name": "Students",
    "Subject_Name": "Subject",
    "Activity_Tag_Name": "Activity_Tag",
    "Subject_Tag_Name": "Activity_Tag",
    "Subject_Tag": "Activity_Tag",
    "Room_Name": "Room",
    "Preferred_Time": "Preferred_Starting_Time",
    "Preferred_Day": "Day",
    "Preferred_Starting_Day": "Day",
    "Selected_Day": "Day",
    "Preferred_Hour": "Hour",
    "Preferred_Starting_Hour": "Hour",
    "Selected_Hour": "Hour",
    "Number_Of_Students": "Number_of_Students",
    "Adjacent_If_Broken": "Consecutive_If_Same_Day",
}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class FieldError(Exception):
    """What is wrong with an element; whoever catches it knows where that is."""


class Problems(list[str]):
    @contextmanager
    def at(self, source: str) -> Iterator[None]:
        try:
            yield
        except FieldError as error:
            self.append(f"{source}: {error}")

    @property
    def full(self) -> bool:
        return len(self) >= MAX_PROBLEMS


class Fields:
    def __init__(self, element: Element) -> None:
        self.children: dict[str, list[Element]] = {}
        for child in element:
            self.children.setdefault(SPELLINGS.get(child.tag, child.tag), []).append(child)

    def texts(self, tag: str) -> list[str]:
        return [child.text for child in self.children.get(tag, ()) if child.text]

    def text(self, tag: str) -> str:
        """Empty if the field is absent."""
        found = self.children.get(tag)
        return found[0].text or "" if found else ""

    def required(self, tag: str) -> str:
        if text := self.text(tag):
            return text
        raise FieldError(f"<{tag}> is missing or empty")

    def nested(self, *tags: str) -> list["Fields"]:
        return [Fields(child) for tag in tags for child in self.children.get(tag, ())]

    def number(self, tag: str) -> int:
        return whole_number(self.required(tag), tag)

    def number_or_none(self, tag: str) -> int | None:
        return self.number(tag) if self.text(tag).strip() else None

    def flag(self, tag: str, default: bool) -> bool:
        text = self.text(tag).strip().lower()
        if text and text not in _FLAGS:
            raise FieldError(f'<{tag}> is "{text}"; write true or false')
        return _FLAGS.get(text, default)


def set_field(element: Element, tag: str, text: str) -> None:
    """Give a field this text, adding the field if it is absent."""
    found = Fields(element).children.get(tag)
    (found[0] if found else SubElement(element, tag)).text = text


def whole_number(text: str, tag: str) -> int:
    digits = text.strip()
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 10 and int(digits) <= LARGEST_NUMBER):
        raise FieldError(f'<{tag}> is "{digits[:40]}"; write a whole number from 0 to {LARGEST_NUMBER}')
    return int(digits)


def tidy(name: str) -> str:
    return " ".join(name.split())


class Names:
    """FET's names of one sort, and ours for them.

    FET tells `5a` from `5a ` and the tables cannot, so stray spaces go, and the second is then `5a (2)`.
    Names that a timetable must hand back to FET are kept `exact`.
    """

    def __init__(self, sort: str, names: Iterable[str], exact: bool = False) -> None:
        listed = dict.fromkeys(names)
        self._known = validation_names.Names(sort, listed)
        self.ours = {name: name for name in listed if exact or name == tidy(name)}
        taken = set(self.ours)
        for name in listed:
            if name not in self.ours:
                ours = stem = tidy(name) or "(blank)"
                copy = 1
                while ours in taken:
                    copy += 1
                    ours = f"{stem} ({copy})"
                taken.add(ours)
                self.ours[name] = ours

    def __getitem__(self, name: str) -> str:
        if name in self.ours:
            return self.ours[name]
        if alike := self._known.find(name):
            return self.ours[alike]
        raise FieldError(self._known.unknown(name))

    def each(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self[name] for name in names))


class Positions:
    """Days or hours: from a name to its index."""

    def __init__(self, sort: str, names: Iterable[str]) -> None:
        self._index = {name: i for i, name in enumerate(names)}
        self._names = Names(sort, self._index, exact=True)

    def __getitem__(self, name: str) -> int:
        return self._index[self._names[name]]

    def __len__(self) -> int:
        return len(self._index)
