"""Everything that can be proved about a term before any class is placed."""

from pipeline.feasibility.bounds.choices import check_places, check_pool_loads, check_teams_exist
from pipeline.feasibility.bounds.conditions import check_all_rooms, check_pairs, check_people
from pipeline.feasibility.bounds.crowding import check_cliques, check_people_fit, check_pools_fit
from pipeline.feasibility.bounds.day_spread import check_days_suffice
from pipeline.feasibility.bounds.lone_classes import check_rooms_exist, check_starts_exist
from pipeline.feasibility.bounds.room_kinds import check_room_kinds
from pipeline.feasibility.bounds.rule_limits import check_personal_limits
from pipeline.feasibility.findings import Report
from pipeline.feasibility.subproblem.clusters import check_clusters
from pipeline.feasibility.survey import Survey
from pipeline.matrices.extract import Matrices
from pipeline.model.timetable import Finding

PROOFS = (
    check_pairs,
    check_people,
    check_all_rooms,
    check_rooms_exist,
    check_starts_exist,
    check_places,
    check_teams_exist,
    check_pool_loads,
    check_people_fit,
    check_room_kinds,
    check_pools_fit,
    check_personal_limits,
    check_days_suffice,
    check_cliques,
    check_clusters,
)


def check(matrices: Matrices) -> list[Finding]:
    """Proofs that the term is impossible, cheapest first; if there is none, who is nearly full."""
    report = Report(Survey(matrices))
    for proof in PROOFS if matrices.classes else ():
        proof(report)
    return report.findings()
