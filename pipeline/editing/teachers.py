"""Giving an assignment to other teachers of its pools.

That changes whom the rules bind, so the reference scores the whole timetable for it.
"""

from pipeline.editing.appraisal import Appraisal, gist_of
from pipeline.editing.casting import busy_periods
from pipeline.editing.editor import Editor
from pipeline.editing.live_layout import key_of
from pipeline.editing.options import Proposal
from pipeline.model.teams import Team, teams_of

MOST_TEAMS = 6  # appraised for one question


def teams_for(editor: Editor, assignment: str) -> list[Proposal]:
    """An assignment's placed classes with each of the other teams that are least busy then; best first."""
    layout = editor.layout
    placed = layout.placed[layout.demands.index[assignment]]
    periods = {(one.day, period) for one in placed for period in one.periods}
    teams = teams_of(editor.term.assignment[assignment].pools) if placed else ()
    others = [team for team in teams if set(team) != set(placed[0].placement.teachers)]
    others.sort(key=lambda team: len(periods & busy_periods(layout, team)))
    proposals = [with_team(editor, assignment, team) for team in others[:MOST_TEAMS]]
    return sorted(proposals, key=lambda one: (len(one.appraisal.obstacles), one.appraisal.cost_change))


def with_team(editor: Editor, assignment: str, team: Team) -> Proposal:
    """Its placed classes, each where it is, with these teachers. An obstacle is a violation that is new."""
    own = editor.layout.placements[editor.layout.demands.index[assignment]]
    placements = tuple(one.with_people(team, one.students) for one in own)
    after = editor.scorer.score(tuple((editor.layout.at | {key_of(one): one for one in placements}).values()))
    known = {(gist_of(found), found.names) for found in editor.faults}
    new = (found for found in after.violations if found.hard and (gist_of(found), found.names) not in known)
    return Proposal(placements, Appraisal(tuple(new), round(after.cost - editor.cost, 7)))
