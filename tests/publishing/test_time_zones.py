"""Each calendar's own VTIMEZONE, read by dateutil, against zoneinfo."""

import io
import re
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import pytest
from dateutil.tz import tzical

from pipeline.publishing.calendars import Calendars
from pipeline.publishing.edition import Edition
from pipeline.publishing.term_board import TermBoard
from pipeline.publishing.words import Words
from tests.support.editions import winter

WORDS = Words("en")
EMPTY = replace(winter().term, assignments=(), groups=(), rooms=())
SPRING, SUMMER, AUTUMN = date(2026, 2, 2), date(2026, 4, 13), date(2026, 9, 1)


@cache
def component(zone, first, weeks):
    term = replace(EMPTY, time_zone=zone, first_day=first, weeks=weeks)
    edition = Edition(term, ())
    text, *_ = Calendars(edition, TermBoard(edition), WORDS).files().values()
    return re.search(r"BEGIN:VTIMEZONE.*END:VTIMEZONE\r\n", text(), re.S)[0]


def observances(text):
    found = re.findall(r"BEGIN:(STANDARD|DAYLIGHT)\r\n(.*?)\r\nEND:", text, re.S)
    return [(kind, dict(line.split(":") for line in lines.split("\r\n"))) for kind, lines in found]


def as_outlook_reads(text):
    """The latest observance of each kind, in every year (MS-OXCICAL, 2.1.3.1.1.19)."""
    latest = dict(sorted(observances(text), key=lambda one: one[1]["DTSTART"]))
    lines = ["BEGIN:VTIMEZONE", "TZID:Outlook"]
    for kind, values in latest.items():
        lines += [f"BEGIN:{kind}", f"DTSTART:20200101{values['DTSTART'][8:]}"]
        lines += [f"{name}:{values[name]}" for name in ("TZOFFSETFROM", "TZOFFSETTO")]
        if len(latest) > 1:
            lines.append("RRULE:" + re.sub(r";UNTIL=\w+", "", values["RRULE"]))
        lines.append(f"END:{kind}")
    return "\r\n".join([*lines, "END:VTIMEZONE"])


def wrong_times(text, zone, times):
    written, true = tzical(io.StringIO(text)).get(), ZoneInfo(zone)
    return [str(one) for one in times if written.utcoffset(one) != true.utcoffset(one)]


def noons(first, weeks):
    return [datetime.combine(first + timedelta(day), time(12)) for day in range(7 * weeks)]


@pytest.mark.parametrize("first", [SPRING, AUTUMN])
def test_every_zone_has_its_offsets_through_a_term(first):
    times = noons(first, 18)
    wrong = {zone: wrong_times(component(zone, first, 18), zone, times) for zone in available_timezones()}
    assert {zone: found for zone, found in wrong.items() if found} == {}


@pytest.mark.parametrize("first", [SPRING, SUMMER, AUTUMN])
@pytest.mark.parametrize(
    "zone",
    [
        *("Europe/Berlin", "Europe/Dublin", "America/New_York", "Australia/Lord_Howe", "America/Santiago"),
        *("Africa/Casablanca", "Africa/Cairo", "Asia/Jerusalem", "Asia/Tomsk", "UTC"),
    ],
)
def test_outlooks_two_rules_give_the_offsets_too(zone, first):
    assert wrong_times(as_outlook_reads(component(zone, first, 18)), zone, noons(first, 18)) == []


@pytest.mark.parametrize(
    ("zone", "first"),
    [
        ("America/Santiago", date(2024, 3, 4)),  # the Sunday after the first Saturday
        ("Africa/Cairo", date(2023, 9, 4)),  # the end of October's last Thursday, which may be in November
        ("Asia/Jerusalem", date(2027, 9, 6)),  # the Friday before the last Sunday
        ("Africa/Casablanca", date(2024, 2, 5)),  # by the moon
        ("Asia/Almaty", date(2023, 9, 4)),  # once, for good
        ("America/Mexico_City", date(2022, 2, 7)),  # for the last time
        ("Europe/Moscow", date(2010, 9, 6)),  # summer time for good
    ],
)
def test_a_zone_that_keeps_to_no_simple_rule_is_exact_for_two_years(zone, first):
    assert wrong_times(component(zone, first, 104), zone, noons(first, 104)) == []


def test_a_summer_term_has_both_yearly_rules_from_real_onsets():
    found = observances(component("Europe/Berlin", SUMMER, 14))
    assert [(kind, values["DTSTART"], values["RRULE"]) for kind, values in found] == [
        ("DAYLIGHT", "20260329T020000", "FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3"),
        ("STANDARD", "20261025T030000", "FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10"),
    ]


def test_a_zone_without_summer_time_has_its_last_change_and_no_rule():
    expected = {"DTSTART": "20160529T020000", "TZNAME": "+07", "TZOFFSETFROM": "+0600", "TZOFFSETTO": "+0700"}
    assert observances(component("Asia/Tomsk", SPRING, 18)) == [("STANDARD", expected)]
