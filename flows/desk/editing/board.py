"""The part of the editor's page that an edit changes: how the draft stands, its weeks and its tray."""

from typing import Any
from urllib.parse import urlencode

from flows.desk.editing.open_drafts import OpenDraft
from flows.desk.editing.phrases import Phrases
from flows.desk.visit import Visit
from pipeline.publishing.owners import Owner
from pipeline.publishing.week_grid import WIDTH

_IN_TRAY = 60  # classes shown; those of the weeks on the page come first
_FAULTS = 20


def owners_shown(visit: Visit, work: OpenDraft) -> list[Owner]:
    """Those whom the address names."""
    return work.weeks.named(visit.request.query_params.multi_items()) or work.weeks.first()


def address_of(visit: Visit, run: int, owners: list[Owner]) -> str:
    """The editor with these weeks, in this order."""
    return "&".join([visit.url(f"/edit/{run}"), *(urlencode([owner]) for owner in owners)])


def board_of(visit: Visit, work: OpenDraft) -> dict[str, Any]:
    """The context of the template `board.html`."""
    editor, weeks, owners = work.editor, work.weeks, owners_shown(visit, work)
    pages, tray = weeks.pages(visit.words), editor.tray
    nearest = sorted(tray, key=lambda key: not any(weeks.has(owner, key[0]) for owner in owners))
    return weeks.parts(visit.words) | {
        "run": work.run,
        "draft": work.draft,
        "editor": editor,
        "say": Phrases(editor, visit.t),
        "pages": pages,
        "owners": owners,
        "weeks": [weeks.week(pages, owner) for owner in owners],
        "alternates": any(map(pages.alternates, owners)),
        "address": lambda shown: address_of(visit, work.run.id, shown),
        "day_width": WIDTH,
        "unplaced": len(tray),
        "tray": [
            (key, pages.card(Owner("", ""), editor.term.assignment[key[0]])) for key in nearest[:_IN_TRAY]
        ],
        "faults": editor.faults[:_FAULTS],
        "at_fault": {key for found in editor.faults for key in found.classes},
    }
