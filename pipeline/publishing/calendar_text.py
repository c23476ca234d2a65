"""The text of iCalendar files (RFC 5545), whatever their events are."""

import datetime
import json
import re
import uuid
from zoneinfo import ZoneInfo

from pipeline.publishing.edition import Edition
from pipeline.publishing.folder import MARK
from pipeline.publishing.time_zones import time_zone_component
from pipeline.publishing.words import Words

END = "END:VCALENDAR\r\n"
_UID_NAMESPACE = uuid.UUID("6f1d7c52-3b0e-4c8a-9a47-52e0d1b7a972")  # a new one would double every event
_LINE_OCTETS = 75
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f\x85\u2028\u2029]")


class CalendarText:
    """What the calendars of a term and of an exam session share. The edition needs dates and a time zone."""

    def __init__(self, edition: Edition, words: Words) -> None:
        self.term, self.words, semester = edition.term, words, edition.semester
        first_day = (semester.plan(semester.days[0][1]).term if semester.days else self.term).first_day
        self.identity = [self.term.name, first_day and first_day.year]
        dates = [*semester.dates(), semester.latest_plan.dates.last]
        self.time_zone = time_zone_component(ZoneInfo(self.term.time_zone), min(dates), max(dates))
        self.version = f"DTSTAMP:{edition.exported:%Y%m%dT%H%M%SZ}\r\nSEQUENCE:{edition.sequence}\r\n"

    def head(self, name: str) -> str:
        """All that stands before a calendar's events."""
        return (
            f"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//{MARK}//EN\r\nCALSCALE:GREGORIAN\r\n"
            + text_property("X-WR-CALNAME", name)
            + text_property("X-WR-CALDESC", f"{self.words('timetable')}: {self.term.name}")
            + "REFRESH-INTERVAL;VALUE=DURATION:PT12H\r\nX-PUBLISHED-TTL:PT12H\r\n"
            + self.time_zone
        )

    def _event(self, uid: uuid.UUID, properties: str) -> str:
        return f"BEGIN:VEVENT\r\nUID:{uid}\r\n{self.version}{properties}END:VEVENT\r\n"

    def _uid(self, *identity: str | int) -> uuid.UUID:
        """The same wherever a class moves. The year keeps next autumn's "Autumn" from replacing this."""
        return uuid.uuid5(_UID_NAMESPACE, json.dumps([*self.identity, *identity]))

    def _moment(self, name: str, date: datetime.date, time: datetime.time) -> str:
        return fold(f"{name};TZID={self.term.time_zone}:{date:%Y%m%d}T{time:%H%M%S}")


def text_property(name: str, text: str) -> str:
    """A property's line; nothing if it is blank."""
    return fold(f"{name}:{_CONTROLS.sub(' ', text).translate(_ESCAPES)}") if text else ""


def fold(line: str) -> str:
    """End a line, and break it into lines of at most 75 octets, never inside a character."""
    rest, lines = line.encode(), []
    while len(rest) > _LINE_OCTETS:
        cut = _LINE_OCTETS
        while rest[cut] & 0xC0 == 0x80:
            cut -= 1
        lines.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*lines, rest, b""]).decode()
