"""The rule catalogue: what can be written in `rules`, and exactly what each rule counts.

A rule counts an *amount* of breach. A hard rule needs 0. A weighted rule costs weight x amount, for each
teacher, smallest subgroup and student, averaged over the weeks of the term. A period is *open* for a person
unless they, or `all`, are unavailable in it.
"""

from pipeline.rules.declaration import RuleType
from pipeline.rules.declared import (
    rules_across_weeks,
    rules_on_buildings,
    rules_on_dates,
    rules_on_day_ends,
    rules_on_days,
    rules_on_gaps,
    rules_on_people_in_rooms,
    rules_on_pools,
    rules_on_rooms,
    rules_on_sequences,
    rules_on_spacing,
    rules_on_students,
    rules_on_teaching,
    rules_on_times,
    rules_on_weeks,
)

_FILES = (
    rules_on_gaps,
    rules_on_days,
    rules_on_day_ends,
    rules_on_weeks,
    rules_on_buildings,
    rules_on_people_in_rooms,
    rules_on_times,
    rules_on_dates,
    rules_on_rooms,
    rules_on_spacing,
    rules_across_weeks,
    rules_on_pools,
    rules_on_sequences,
    rules_on_teaching,
    rules_on_students,
)

CATALOGUE: dict[str, RuleType] = {
    declared.name: declared
    for file in _FILES
    for declared in vars(file).values()
    if isinstance(declared, RuleType)
}
