"""Numbers, weeks, dates and times in their usual spellings. A ValueError is worded for the user."""

import datetime
import re
from collections.abc import Iterable

from pipeline.formats.tables.definitions import vocabulary
from pipeline.model.names import shown, word_key
from pipeline.model.weeks import ALL, EVEN, ODD

_MONTHS = {
    start: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр ма июн июл авг сен окт ноя дек",
    )
    for number, start in enumerate(names.split(), 1)
}
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d]*\.?"
_DATE_LIKE = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d+[./]\d+[./]\d+.*|\d+[-./ ]{_MONTH}.*|{_MONTH}[-./ ]\d+.*|[34]\d{{4}}",
    re.IGNORECASE,
)
_MIDNIGHT = re.compile(r"[ t]\d?\d:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?(z|[+-]\d\d:?\d\d)?$")
_NUMERIC_DATE = re.compile(r"(\d{1,4}) ?([-./]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_TIME = re.compile(r"(\d\d?)(?:[:.\-hч ]?(\d\d)(?::(\d\d)(?:\.0+)?)?)? ?(?:([ap])\.?m\.?)?")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?")
_DASHES = re.compile(r" ?(?:[-–—‑−]|\.\.+) ?")
_PARITIES = vocabulary(
    {
        ALL: "every, weekly, all weeks, every week, все, все недели, каждая, каждую, еженедельно",
        ODD: "odd weeks, нечет, неч, нечетная, нечетные, нечетн, нечетная неделя, нечетные недели, числитель",
        EVEN: "even weeks, чет, четная, четные, четн, четная неделя, четные недели, знаменатель",
    }
)
_ANSWERS = vocabulary({"yes": "y, true, 1, да, истина", "no": "n, false, 0, нет, ложь"})
_HARD = vocabulary({"hard": "жестко, жесткое, жесткий, строго, обязательно"})


def not_a_date(text: str) -> None:
    if _DATE_LIKE.fullmatch(text):
        raise ValueError(
            f"{shown(text)} is a date: a spreadsheet turns a range such as 1-8 into one. "
            "Format the column as text and type it again"
        )


def number(text: str) -> float:
    plain = text.lower().replace("−", "-").removeprefix("'")
    plain = re.sub(r"^(\d*) ?(?:½|(?<!\d)1/2)$", r"\1.5", plain)
    if re.fullmatch(r"[1-9]\d{0,2}([ '’]\d{3})+([.,]\d+)?", plain):
        plain = re.sub("[ '’]", "", plain)
    if len(plain) > 40 or not _NUMBER.fullmatch(plain):
        if _DATE_LIKE.fullmatch(text):
            raise ValueError(f"{shown(text)} is a date: a spreadsheet turns a number such as 1.5 into one")
        raise ValueError(f"{shown(text)} is not a number")
    return float(plain.replace(",", "."))


def _grouped(text: str, marks: str) -> bool:
    return bool(re.fullmatch(rf"[1-9]\d{{0,2}}[{marks}]\d{{3}}", text))


def _ambiguous(text: str) -> ValueError:
    thousands, decimal = re.sub("[.,]", "", text), float(text.replace(",", "."))
    return ValueError(f"{shown(text)} may mean {thousands} or {decimal:g}; write one of those")


def whole(text: str) -> int:
    """`1,200` can only be 1200, but `30.000` may be 30."""
    if _grouped(text, ".,") and text.endswith("000"):
        raise _ambiguous(text)
    value = number(re.sub("[.,]", "", text) if _grouped(text, ".,") else text)
    if abs(value) > 1e15:
        raise ValueError(f"{shown(text)} is absurdly large")
    if value % 1:
        raise ValueError(f"{shown(text)} is not a whole number")
    return int(value)


def minutes(text: str) -> int:
    """A length of time: `90`, `90 min`, or hours and minutes as `1:30`."""
    if match := re.fullmatch(r"(\d):([0-5]\d)(?::00)?", text.removeprefix("0")):
        return int(match[1]) * 60 + int(match[2])
    return whole(re.sub(r"(?<=\d) ?(min|mins|minutes|мин|минут)\.?$", "", text, flags=re.IGNORECASE))


def weight(text: str) -> float | None:
    if word_key(text) in _HARD:
        return None
    if _grouped(text, ","):
        raise _ambiguous(text)
    try:
        return number(text)
    except ValueError:
        raise ValueError(f"{shown(text)} is neither hard nor a number") from None


def yes_or_no(text: str) -> bool:
    if word_key(text) not in _ANSWERS:
        raise ValueError(f"{shown(text)} is neither yes nor no")
    return _ANSWERS[word_key(text)] == "yes"


def ranges(text: str) -> list[tuple[int, int]] | None:
    """`1-8; 10` as first and last numbers, or None if the text is no such list."""
    if re.fullmatch(r"\d(\.\d+)?[eE]\+0[01]", text):
        text = f"{float(text):g}"
    plain = _DASHES.sub("-", re.sub(r"^'|(?<=\d)(\.0+|,0)$", "", text))
    parts = [re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part) for part in re.split("[;, ]+", plain) if part]
    found = [(int(part[1]), int(part[2] or part[1])) for part in parts if part]
    return found if found and len(found) == len(parts) else None


def weeks(text: str) -> str:
    if word_key(text) in _PARITIES:
        return _PARITIES[word_key(text)]
    not_a_date(text)
    listed = ranges(text)
    lost_a_zero = listed and re.fullmatch(r"\d+,[1-9]", text) and listed[1] <= listed[0]  # 3,10 became 3,1
    if listed and not lost_a_zero:
        return ";".join(str(first) if first == last else f"{first}-{last}" for first, last in listed)
    if re.fullmatch(r"\d+[.,]\d+", text):
        raise ValueError(
            f"{shown(text)} is a fraction: a spreadsheet turns a list such as 1,3 into one; write 1;3"
        )
    raise ValueError(f"{shown(text)} is not all, odd, even or a list of weeks such as 1-8;10")


def time(text: str) -> datetime.time:
    plain = re.sub(r"^(1899-12-3[01]|1900-01-01)[ t]", "", text.lower())
    if re.fullmatch(r"0[.,]\d{3,20}|0[.,]\d", plain):  # a spreadsheet's share of a day
        return datetime.time(*divmod(round(number(plain) * 1440) % 1440, 60))
    if match := _TIME.fullmatch(plain):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4] and 1 <= hour <= 12:
            hour = hour % 12 + 12 * (match[4] == "p")
        if hour < 24 and minute < 60 and second < 60:
            return datetime.time(hour, minute, second)
    raise ValueError(f"{shown(text)} is not a time of day such as 08:30")


class Dates:
    """Reads a term's dates. Whether 01/02/2027 starts with its day is learnt from the others."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.day_first: set[bool] = set()
        for text in texts:
            for match in _NUMERIC_DATE.finditer(self._plain(text)):
                if len(match[1]) < 3 and match[2] != "." and max(int(match[1]), int(match[3])) > 12:
                    self.day_first.add(int(match[1]) > 12)

    @staticmethod
    def _plain(text: str) -> str:
        return re.sub(r" ?(г\.?|года)$", "", _MIDNIGHT.sub("", text[:60].lower()))

    def __call__(self, text: str) -> datetime.date:
        plain = self._plain(text)
        if re.fullmatch(r"[3-7]\d{4}([.,]0+)?", plain):  # a spreadsheet's count of days
            return datetime.date(1899, 12, 30) + datetime.timedelta(int(plain[:5]))
        year, month, day = self._parts(plain, text)
        try:
            return datetime.date(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            raise ValueError(f"{shown(text)} is not a date such as 2027-02-08") from None

    def _parts(self, plain: str, text: str) -> tuple[int, int, int]:
        if re.fullmatch(r"\d{8}", plain):
            return int(plain[:4]), int(plain[4:6]), int(plain[6:])
        if match := _NUMERIC_DATE.fullmatch(plain):
            first, second, last = int(match[1]), int(match[3]), int(match[4])
            if len(match[1]) == 4:
                return first, second, last
            if match[2] == "." or first == second or first > 12:
                return last, second, first
            if second > 12 or self.day_first == {False}:
                return last, first, second
            if self.day_first == {True}:
                return last, second, first
            raise ValueError(f"{shown(text)} may start with the day or the month; write it as year-month-day")
        named, numbers = re.search(rf"\b{_MONTH}", plain), re.findall(r"\d+", plain)
        if not named or len(numbers) != 2 or max(map(len, numbers)) not in (2, 4):
            return 0, 0, 0
        if len(re.findall(rf"\b{_MONTH}", plain)) > 1 or re.match(r"\d\d? ?[-–—] ?\d", plain):  # a range
            return 0, 0, 0
        month = next(number for start, number in _MONTHS.items() if named[0].startswith(start))
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return int(year), month, int(day)
