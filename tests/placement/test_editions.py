"""A trace replays in the edition of the search that made it."""

import hashlib

import pytest

from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.model.settings import Settings
from pipeline.placement.editions import LATEST, read_edition
from pipeline.placement.placer import Placer
from tests.support.curricula import write_curricula
from tests.support.places import FET_EXAMPLES, needs_fet

# What each release made of that term: its trace, its moves, and a digest of its timetable.
RELEASED = {
    "0.1.0": ("-1x1 400000x1 164003x1 75523x1 44614x1", 44197, "2acebf7bc0675fbc"),
    "0.2.0": ("edition 2: -1x1 400000x1 164003x1 75523x1 44614x1 19851x1", 56184, "6cab6784b65a0424"),
}


@pytest.fixture
def placer(tmp_path):
    return Placer(extract(api.read(write_curricula(tmp_path))), Settings(moves=60_000, workers=1, seed=5))


def digest(timetable):
    rows = sorted((one.assignment, one.day, one.period, one.room) for one in timetable)
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:16]


@pytest.mark.parametrize("release", RELEASED)
def test_a_run_of_a_release_replays_exactly(placer, release):
    again = placer.place(0, RELEASED[release][0])
    assert (again.trace, again.moves, digest(again.timetable)) == RELEASED[release]


@needs_fet
@pytest.mark.parametrize(
    ("name", "chunks", "made"),
    [("timetable-ru", 101, (11_242_410, "bf67867d117f5881")), ("MSA", 352, (19_006_762, "e8583349733d37ab"))],
)
def test_a_run_of_a_release_that_went_past_a_stall_replays_exactly(name, chunks, made):
    """0.2.0 went on in the bare term, and gave turns to the breakout. In MSA it reheated twice."""
    term = api.read(min(FET_EXAMPLES.glob(f"FET-*-official/**/{name}.fet")))
    again = Placer(extract(term), Settings(workers=1, first=True)).place(0, f"edition 2: -1x{chunks}")
    assert (again.moves, digest(again.timetable)) == made


def test_a_new_run_is_in_the_latest_edition(placer):
    made = placer.place(0)
    edition, steps = read_edition(made.trace)
    assert edition == LATEST
    assert placer.place(0, steps).timetable != made.timetable


def test_a_trace_from_a_later_edition_is_still_followed(placer):
    assert placer.place(0, "edition 99: -1x1 5000x1").score.complete
