"""What can be done to a class. Each function checks it and gives the edit; none changes anything."""

from collections.abc import Sequence

from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey, Edit, Step
from pipeline.editing.live_layout import key_of
from pipeline.editing.options import appraise_room
from pipeline.editing.teachers import with_team
from pipeline.model.errors import ClashError, InputError
from pipeline.model.names import shown
from pipeline.model.period_names import period_name
from pipeline.model.teams import teachers_text, team_among
from pipeline.model.timetable import Placement
from pipeline.model.wording import listing

PLACING = ("move", "swap", "room", "make_room")


def place(editor: Editor, action: str, placements: Sequence[Placement], force: bool = False) -> Edit:
    """Put classes where an option, a swap or a chain has them. `action` is one of PLACING.

    Raises ClashError if a hard rule stands in the way, unless with `force`.
    """
    changes = {key_of(one): one for one in placements}
    if not changes or len(changes) < len(placements):
        raise InputError("an edit must name at least one class, and each only once")
    for one in placements:
        check_place(editor, one)
    first, now = placements[0], editor.layout.at.get(key_of(placements[0]))
    with editor.for_class(key_of(first)).appraising() as appraiser:
        keeps_its_time = len(changes) == 1 and now is not None and now[:5] == first[:5]
        appraisal = appraise_room(appraiser, first) if keeps_its_time else appraiser.appraise(changes)
    if appraisal.obstacles and not force:
        raise ClashError(" ".join(found.message for found in appraisal.obstacles))
    return Edit(action, tuple(Step(key, one) for key, one in changes.items()))


def give_to(editor: Editor, key: ClassKey, teachers: Sequence[str], force: bool = False) -> Edit:
    """Give this class's whole assignment to other teachers of its pools. Refuses as `place` does."""
    _placed(editor, key)
    row = editor.term.assignment[key[0]]
    if not (team := team_among(row, teachers)):
        raise InputError(
            f"the teachers of {shown(row.name)} are {teachers_text(row)}: choose one from each pool"
        )
    placements, appraisal = with_team(editor, row.name, team)
    if appraisal.obstacles and not force:
        raise ClashError(" ".join(found.message for found in appraisal.obstacles))
    first_this = sorted(placements, key=lambda one: key_of(one) != key)
    return Edit("teacher", tuple(Step(key_of(one), one, key_of(one) in editor.pins) for one in first_this))


def take_off(editor: Editor, key: ClassKey) -> Edit:
    """Put a class into the tray."""
    _placed(editor, key)
    _check_unpinned(editor, key)
    return Edit("take_off", (Step(key, None),))


def pin(editor: Editor, key: ClassKey, pinned: bool = True) -> Edit:
    """Pin a class, so that no edit, chain or improvement moves it; or unpin it."""
    return Edit("pin" if pinned else "unpin", (Step(key, _placed(editor, key), pinned),))


def _placed(editor: Editor, key: ClassKey) -> Placement:
    if key not in editor.layout.at:
        raise InputError(f"class {key[1]} of {shown(key[0])} is not placed")
    return editor.layout.at[key]


def _check_unpinned(editor: Editor, key: ClassKey) -> None:
    if key in editor.pins:
        raise ClashError(f"{editor.label(key)} is pinned: unpin it first.")


def check_place(editor: Editor, one: Placement) -> None:
    """Refuse what no `force` allows: a pinned class, or a time, weeks or a room that it cannot have."""
    term, key = editor.term, editor.find(*key_of(one))
    _check_unpinned(editor, key)
    name, last_start = shown(key[0]), len(term.periods) - term.assignment[key[0]].length
    if not (0 <= one.day < len(term.days) and 0 <= one.period <= last_start):
        start = period_name(term, one.period)
        raise InputError(f"a class of {name} does not fit into day {one.day + 1} from {start}")
    if not (choices := editor.weeks_for(key)):
        raise InputError(f"{editor.label(key)} is a class too many: it can only be taken off")
    if one.weeks not in choices:
        raise InputError(
            f"this class of {name} meets in weeks {listing(choices, 'or')}, not {shown(one.weeks)}"
        )
    for room in (*one.parts, *([] if one.room is None else [one.room])):
        if room not in term.room:
            raise InputError(f"this run has no room {shown(room)}")
