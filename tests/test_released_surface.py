"""What the releases promised to programs. Add to this file; to change a line of it breaks a user."""

import dataclasses
import inspect
import math

import numpy as np
import pytest

from flows.choices import Choices
from pipeline import api
from tests.support.command import uses_prefect

SETTINGS = {
    "seconds": None,
    "moves": None,
    "candidates": None,
    "workers": None,
    "seed": 0,
    "strategy": "search",
    "first": False,
    "order": "priority",
    "demands": (),
}
LATER_SETTINGS = {"explain_seconds": None}  # from 0.2.0, by keyword
FUNCTIONS = {  # the positional arguments in order, and those by keyword alone
    "read": (["path"], {"skip_unsupported", "warn"}),
    "check": (["term"], set()),
    "solve": (["term", "settings"], {"keep", "stop", "progress", "notify"}),
    "score": (["term", "timetable"], set()),
    "write": (["term", "timetable", "path"], {"for_excel"}),
}
REQUIRED = inspect.Parameter.empty
DEPLOYMENTS = {
    "timetable-tick": (
        "flows.schedule.tick_flow",
        {"within_days": 30, "time_zone": "UTC", "choices": None, "dask": None},
    ),
    "timetable-run": (
        "flows.semester.run_flow",
        {
            "term": None,
            "source": None,
            "skip_unsupported": False,
            "keep": None,
            "choices": None,
            "dask": None,
        },
    ),
    "timetable-rerun": ("flows.semester.rerun_flow", {"run": REQUIRED, "choices": None, "dask": None}),
    "timetable-resume": ("flows.semester.resume_flow", {"run": REQUIRED, "dask": None}),
}


def defaults(function):
    return [(name, one.default) for name, one in inspect.signature(function).parameters.items()]


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


def test_the_names_of_the_api():
    assert set(api.__all__) >= {*FUNCTIONS, "InputError", "Result", "Settings"}
    assert api.InputError(["one", "two"]).problems == ("one", "two")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_arguments_of_a_function(name):
    positional, by_keyword = FUNCTIONS[name]
    parameters = inspect.signature(getattr(api, name)).parameters
    assert list(parameters)[: len(positional)] == positional
    assert by_keyword <= set(parameters)
    required = [key for key, one in parameters.items() if one.default is REQUIRED]
    assert required == [key for key in positional if key != "settings"]


def test_the_fields_of_settings_and_choices():
    assert defaults(api.Settings)[: len(SETTINGS)] == list(SETTINGS.items())
    assert defaults(Choices)[: len(SETTINGS)] == list(dict.fromkeys(SETTINGS).items())
    assert LATER_SETTINGS.items() <= dict(defaults(api.Settings)).items()
    assert LATER_SETTINGS.items() <= dict(defaults(Choices)).items()


def test_the_fields_of_results(office):
    term = api.read(office)
    result = api.solve(term, api.Settings(moves=20_000, candidates=1))
    assert not lacking(result, "status timetable findings candidates winner")
    assert not lacking(result.winner, "number timetable score moves seconds moved moved_students")
    assert not lacking(result.winner.score, "complete placed unplaced hard cost costs violations")
    assert result.timetable[0]._fields[:6] == ("assignment", "number", "day", "period", "weeks", "room")
    assert not lacking(result.timetable[0], "teachers students seating")
    assert {type(result.timetable), type(result.findings), type(result.candidates)} == {tuple}

    crowded = tuple(row._replace(day=0, period=0) for row in result.timetable)
    violation = api.score(term, crowded).violations[0]
    assert not lacking(violation, "rule hard amount cost message classes names")
    finding = api.check(dataclasses.replace(term, skipped=("a rule",)))[0]
    assert not lacking(finding, "code severity message names sources")
    for frozen in (result, result.winner, result.winner.score, violation, finding):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(frozen, dataclasses.fields(frozen)[0].name, None)


@pytest.mark.parametrize(
    "given",
    [
        {"moves": np.int64(2_000), "seed": np.int32(3), "candidates": np.int64(2)},
        {"moves": 2e3, "seed": 2**80},
        {"moves": 2_000, "seed": -1},
        {"moves": 2_000, "seed": 1797819515.25},
        {"moves": 2_000, "seconds": 5},
        {"moves": 2_000, "order": "random", "demands": ["room_use"]},
        {"seconds": math.inf, "first": 1},
        {"seconds": np.float32(60), "first": True, "strategy": "sequential", "demands": {"group_gaps"}},
    ],
)
def test_settings_that_programs_may_give(office, given):
    assert api.solve(api.read(office), api.Settings(workers=1, **given)).status == "complete"


class TestInPrefect:
    pytestmark = uses_prefect

    def test_the_deployments_entry_points_and_parameters(self, cli, monkeypatch):
        from prefect import get_client
        from prefect.utilities.importtools import import_object

        monkeypatch.setattr("flows.schedule.serve", lambda runner: None)
        cli("serve", "--cron", "0 2 29 2 *")
        with get_client(sync_client=True) as client:
            for name, (entry_point, parameters) in DEPLOYMENTS.items():
                assert client.read_deployment_by_name(f"{name}/office").entrypoint == entry_point
                flow = import_object(entry_point)
                assert flow.name == name
                assert defaults(flow.fn)[: len(parameters)] == list(parameters.items())
