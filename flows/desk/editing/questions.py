"""What the page asks about a class that is picked up. Each question names the version that it has on show."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import JSONResponse, Response

from flows.desk.editing.board import address_of, owners_shown
from flows.desk.editing.open_drafts import opened
from flows.desk.editing.phrases import Phrases
from flows.desk.visit import Visiting
from pipeline.editing.actions import check_place
from pipeline.editing.chains import make_room
from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey
from pipeline.editing.live_layout import CLASHES
from pipeline.editing.options import Option, options_for, rooms_for, swap_of
from pipeline.editing.teachers import teams_for
from pipeline.model.errors import InputError
from pipeline.model.weeks import EVEN, ODD
from pipeline.publishing.owners import Owner

router = APIRouter()
_SWAPS = 4
_IN_ANY_ROOM = "*"  # names a list of starts; those in one room are under @ and its name


@router.get("/{run}/starts")
def starts(visit: Visiting, run: int, version: int, id: str) -> Response:
    """`weeks` gives, for each week on the page, which list of `starts` it shows, if any.

    A room's week shows the starts in that room. If no week can take the class, `elsewhere` adds one that can.
    """
    with opened(visit, run, version) as work:
        editor, say, owners = work.editor, Phrases(work.editor, visit.t), owners_shown(visit, work)
        key = say.key(id)
        lists = {owner: _list_for(owner, work.weeks.has(owner, key[0])) for owner in owners}
        if not any(lists.values()) and not work.weeks.people_of(key[0]):
            lists = dict.fromkeys(owners, _IN_ANY_ROOM)
        options = {
            name: options_for(editor, key, room=None if name == _IN_ANY_ROOM else editor.term.room[name[1:]])
            for name in set(lists.values())
            if name and key not in editor.pins
        }
        placement = editor.layout.at.get(key)
        related = work.weeks.people_of(key[0])
        related += [Owner("room", placement.room)] if placement and placement.room in editor.term.room else []
        related = [one for one in related if one not in owners]
        has_no_week = bool(related) and not any(lists.values())
        halves = _halves(editor, key)
        held = visit.render(
            "editing/held.html",
            say=say,
            key=key,
            placement=placement,
            pinned=key in editor.pins,
            has_pools=bool(editor.term.assignment[key[0]].pools),
            teachers=editor.for_class(key).term.assignment[key[0]].teachers,
            choices=[] if halves else editor.weeks_for(key),
            related=[(one, address_of(visit, run, [*owners, one])) for one in related],
        )
        answer = {
            "held": held,
            "weeks": list(lists.values()),
            "starts": {name: [_start(say, key, one, halves) for one in own] for name, own in options.items()},
            "elsewhere": address_of(visit, run, [*owners, related[0]]) if has_no_week else None,
        }
        return JSONResponse(answer)  # FastAPI's own encoder would take as long as finding the starts


def _list_for(owner: Owner, has_the_class: bool) -> str:
    return f"@{owner.name}" if owner.kind == "room" else _IN_ANY_ROOM * has_the_class


def _halves(editor: Editor, key: ClassKey) -> dict[str, str]:
    """For a class that has odd or even weeks to choose from: the half of a period that stands for each."""
    term, choices = editor.term, editor.weeks_for(key)
    halves = {
        weeks: half for weeks in choices for half in (ODD, EVEN) if not term.mask(weeks) & ~term.mask(half)
    }
    return halves if sorted(halves.values()) == [EVEN, ODD] and len(choices) == 2 else {}


def _start(say: Phrases, key: ClassKey, option: Option, halves: dict[str, str]) -> dict[str, Any]:
    placement, appraisal = option
    obstacles = [say.obstacle(found, key) for found in appraisal.obstacles]
    if placement == say.editor.layout.at.get(key):
        state, badge, verdict = "now", say.t("edit.now"), say.t("edit.is_here")
    elif appraisal.free:
        badge = say.change(appraisal.cost_change)
        state, verdict = "open", say.t("edit.is_free", change=badge)
    else:
        is_busy = appraisal.obstacles[0].rule in (*CLASHES, "unavailable")
        badge = (is_busy and obstacles[0].who) or obstacles[0].what
        state, verdict = "blocked", say.t("edit.is_blocked")
    return {
        "place": say.place(placement),
        "half": halves.get(placement.weeks),
        "state": state,
        "badge": badge,
        "where": say.where(placement) if appraisal.free else say.when(placement),
        "verdict": verdict,
        "obstacles": obstacles,
    }


@router.get("/{run}/remedies")
def remedies(
    visit: Visiting,
    run: int,
    version: int,
    id: str,
    day: int,
    period: int,
    weeks: str,
    room: str = "",
    keep_room: bool = False,
) -> dict[str, str]:
    """For a blocked start: swaps with the classes that are there, and chains that make room."""
    with opened(visit, run, version) as work:
        editor, say = work.editor, Phrases(work.editor, visit.t)
        key = say.key(id)
        start = editor.at_start(key, day, period, weeks)._replace(room=room or None, parts=())
        check_place(editor, start)
        there = editor.term.room.get(room)
        start = editor.rooms.seated_in(start, there)
        clashes = (found for found in editor.layout.faults_of(start) if found.rule in CLASHES)
        partners = dict.fromkeys(other for found in clashes for other in found.classes if other != key)
        movable = [other for other in partners if other not in editor.pins and key in editor.layout.at]
        swaps = [swap for other in movable[:_SWAPS] if (swap := swap_of(editor, key, other))]
        swapped = [
            {one[:5] for one in swap.placements} for swap in swaps if swap.appraisal.free and not keep_room
        ]
        chains = [
            chain
            for chain in make_room(editor, start, there if keep_room else None)
            if {one[:5] for one in chain.placements} not in swapped
        ]
        html = visit.render("editing/remedies.html", say=say, start=start, swaps=swaps, chains=chains)
        return {"html": html}


@router.get("/{run}/rooms")
def rooms(visit: Visiting, run: int, version: int, id: str) -> dict[str, str]:
    """The rooms that suit a placed class, at the time that it has."""
    with opened(visit, run, version) as work:
        editor, say = work.editor, Phrases(work.editor, visit.t)
        key = say.key(id)
        if key not in editor.layout.at:
            raise InputError(visit.t("edit.place_it_first"))
        others = [one for one in rooms_for(editor, key) if one.placement != editor.layout.at[key]]
        pages = work.weeks.pages(visit.words)
        html = visit.render(
            "editing/rooms.html",
            say=say,
            key=key,
            free=[one for one in others if one.appraisal.free],
            taken=[one for one in others if not one.appraisal.free],
            facts=lambda room: pages.facts(Owner("room", room))[:2] if room else [],
        )
        return {"html": html}


@router.get("/{run}/teachers")
def teachers(visit: Visiting, run: int, version: int, id: str) -> dict[str, str]:
    """Who else of its pools could take a placed class's assignment."""
    with opened(visit, run, version) as work:
        say = Phrases(work.editor, visit.t)
        teams = teams_for(work.editor, say.key(id)[0])
        return {"html": visit.render("editing/teachers.html", say=say, teams=teams)}
