"""Warnings about an untidy `.fet` file: each says where and what, and those of one kind are few."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

MOST_OF_A_KIND = 5


class Remarks:
    """Gathers the warnings about one file."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._by_kind: dict[str, list[str]] = defaultdict(list)

    def add(self, kind: str, place: str, text: str) -> None:
        """`kind` is a plural, such as `repeated names`, under which the later ones are counted."""
        self._by_kind[kind].append(f"{self.file}, {place}: {text}")

    def __iter__(self) -> Iterator[str]:
        for kind, remarks in self._by_kind.items():
            if len(remarks) <= MOST_OF_A_KIND + 1:
                yield from remarks
            else:
                yield from remarks[:MOST_OF_A_KIND]
                yield f"{self.file}: and {len(remarks) - MOST_OF_A_KIND} more {kind}"


def placed_constraints(root: Element) -> list[tuple[str, Element]]:
    """Every constraint, after the words by which a message finds it."""
    seen: Counter[str] = Counter()
    placed = []
    for section in ("Time_Constraints_List", "Space_Constraints_List"):
        for element in root.iterfind(f"{section}/*"):
            seen[element.tag] += 1
            placed.append((f"{element.tag} no. {seen[element.tag]}", element))
    return placed


def placed_activities(root: Element) -> list[tuple[str, Element]]:
    """Every activity, after the words by which a message finds it."""
    return [
        (f"activity {element.findtext('Id') or f'no. {n}'}", element)
        for n, element in enumerate(root.iterfind("Activities_List/Activity"), 1)
    ]
