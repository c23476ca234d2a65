"""The teachers of each option, and which classes change their teachers together."""

from collections.abc import Iterator

from pipeline.matrices.extract import Matrices
from pipeline.model.rules import Rule
from pipeline.placement.arrays.option_arrays import OptionList
from pipeline.placement.arrays.packing import packed, rings
from pipeline.placement.kernel.state import NONE
from pipeline.placement.kernel.term_structs import Teams
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import Binding
from pipeline.rules.team_selection import TeamBinding

ONE_TEAM = Rule("same_teacher", "assignment")


def one_team_each(matrices: Matrices) -> Iterator[Binding]:
    """One choice holds for all the classes of an assignment, which the search keeps as a hard rule."""
    return (Binding(ONE_TEAM, (i,)) for i in matrices.team_prices)


def teams_of(matrices: Matrices, options: OptionList) -> Teams:
    pooled = matrices.team_prices
    bindings: list[Binding | TeamBinding] = [*matrices.bindings, *matrices.team_bindings]
    ties = [one.members for one in bindings if CATALOGUE[one.rule.rule].ties_teachers]
    tied = ([c for i in own if i in pooled for c in matrices.classes_in[i]] for own in (*ties, *zip(pooled)))
    _, next_tied = rings(len(matrices.classes), tied)
    teachers = [
        [*matrices.teachers[i], *(matrices.teacher_index[name] for name in options.team_of(option))]
        for option, i in enumerate(options.assignment_of if pooled or ties else ())
    ]
    return Teams(
        exist=bool(pooled),
        of_option=options.team,
        next_tied=[
            c if i in pooled else NONE for c, i in zip(next_tied, matrices.assignment_of, strict=True)
        ],
        **packed("teacher", teachers),
    )
