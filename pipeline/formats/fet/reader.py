"""A `.fet` file of the official mode, as a term."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from pipeline.formats.fet.constraints import Constraints
from pipeline.formats.fet.document import read_xml
from pipeline.formats.fet.fields import Problems, tidy
from pipeline.formats.fet.institution import Institution
from pipeline.formats.fet.remarks import Remarks
from pipeline.formats.fet.tidying import tidy_up
from pipeline.formats.fet.virtual_rooms import with_variants
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.term import Assignment, Term

# Before version 6 the other modes were programs of their own, which marked their version number.
_OLD_MODES = {
    "ma": "Mornings_Afternoons",
    "morocco": "Mornings_Afternoons",
    "algeria": "Mornings_Afternoons",
    "bp": "Block_Planning",
    "mathmake": "Terms",
}
_MARKED_VERSION = re.compile(r"5\.\d+\.\d+-([a-z]+)($|[\d_-])")
_AS_OFFICIAL = "another problem, so FET may reject the timetable"


def read_fet(
    path: Path | str, skip_unsupported: bool = False, warn: Callable[[str], None] = lambda remark: None
) -> Term:
    """Refuses a mode or constraint type that we lack, or with `skip_unsupported` lists it in `skipped`.

    A fault that FET tolerates is read as FET reads it, and told to `warn`.
    """
    path = Path(path)
    root, problems = read_xml(path, "fet", warn), Problems()
    mode = _mode(root)
    if mode != "Official" and not skip_unsupported:
        raise InputError(
            f"{path.name}: FET's {mode} mode is not supported, only Official; "
            f"--skip-unsupported reads the file as if it were in that mode, which is {_AS_OFFICIAL}"
        )
    remarks = Remarks(path.name)
    tidy_up(root, remarks, problems)
    for remark in remarks:
        warn(remark)
    institution = Institution(root, path.name, problems)
    if problems:
        raise InputError(problems)
    constraints = Constraints(institution)
    skipped = [f"{name} ({count} in the file)" for name, count in constraints.unsupported.items()]
    if not skip_unsupported:
        advice = "is not supported; remove it, or go on without it with --skip-unsupported"
        problems += [f"{path.name}: {name} {advice}" for name in skipped]
    if problems:
        raise InputError(problems)
    if mode != "Official":
        skipped.insert(0, f"the {mode} mode; read as Official, the file is {_AS_OFFICIAL}")
    term = Term(
        name=re.sub(r"(?i)(\.fet)?(\.gz)?$", "", path.name),
        days=institution.day_names,
        periods=institution.periods,
        teachers=institution.teacher_rows,
        groups=tuple(institution.group_rows.values()),
        rooms=tuple(institution.room_rows.values()),
        assignments=tuple(institution.activities.values()),
        absences=tuple(constraints.absences),
        fixed=tuple(constraints.fixed.values()),
        rules=(*constraints.rules, *_gap_costs(constraints.rules, path.name)),
        default_costs=False,
        skipped=tuple(skipped),
    )
    return _with_room_choices(with_variants(term, constraints.real_rooms))


def _mode(root: Element) -> str:
    marked = _MARKED_VERSION.match(root.get("version", ""))
    mode = tidy(root.findtext("Mode") or _OLD_MODES.get(marked[1] if marked else "", ""))
    return "Official" if mode.lower() in ("", "official") else mode


def _gap_costs(rules: list[Rule], file: str) -> list[Rule]:
    """A gap costs 1, and at most a twentieth of the file's lightest constraint."""
    weight = min([1.0, *(rule.weight / 20 for rule in rules if rule.weight)])
    source = f"{file}, the cost of gaps"
    return [
        Rule("group_gaps", "group", weight=weight, source=source),
        Rule("teacher_gaps", "teacher", weight=weight, source=source),
    ]


def _with_room_choices(term: Term) -> Term:
    """FET gives an activity only a room that some constraint names for it, and otherwise none."""
    preferred: dict[str, list[Rule]] = defaultdict(list)
    homes: dict[tuple[str, tuple[str, ...]], list[Rule]] = defaultdict(list)
    for rule in term.rules:
        if rule.rule == "preferred_rooms":
            for name in rule.names:
                preferred[name].append(rule)
        elif rule.rule == "home_rooms":
            homes[rule.target, rule.names].append(rule)
    rows = [
        _choose_rooms(row, preferred[row.name], homes["teacher", row.teachers] + homes["group", row.groups])
        for row in term.assignments
    ]
    return replace(term, assignments=tuple(rows))


def _choose_rooms(row: Assignment, preferred: list[Rule], homes: list[Rule]) -> Assignment:
    """Where FET passes over every soft preference, it falls back on the home rooms, hard or soft."""
    if any(rule.weight is None for rule in preferred or homes):
        return replace(row, needs_room=True)  # that rule lists the rooms, once for all of its activities
    if not preferred and not homes:
        return row
    rooms = tuple(dict.fromkeys(room for rule in preferred + homes for room in rule.rooms))
    return replace(row, rooms=rooms, needs_room=any(rule.weight is None for rule in homes))
