"""Dates as feeds, pages and spreadsheets spell them."""

import re
import unicodedata
from datetime import UTC, datetime, timedelta
from functools import lru_cache

_LONGEST = 100
_YEARS = range(1600, 2200)

# Hours east of UTC. CST is the American one, as in RFC 5322; IST is India's and BST is Britain's.
_ZONES_BY_OFFSET = {
    -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "CST MDT", -5: "EST CDT", -4: "EDT AST",
    -3.5: "NST", -3: "ADT BRT ART", -2.5: "NDT", 0: "Z UT UTC GMT WET", 1: "BST CET MET MEZ WAT WEST",
    2: "CEST MEST MESZ EET CAT SAST", 3: "EEST MSK EAT IDT TRT", 4: "GST", 5: "PKT", 5.5: "IST", 5.75: "NPT",
    7: "ICT WIB", 8: "AWST HKT SGT MYT PHT", 9: "JST KST", 9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT",
    12: "NZST", 13: "NZDT",
}  # fmt: skip
_ZONES = {name: hours for hours, names in _ZONES_BY_OFFSET.items() for name in names.split()}
_SEASONAL_ZONES = {"ET": "New_York", "CT": "Chicago", "MT": "Denver", "PT": "Los_Angeles"}
_LANGUAGES = "en it fr de es pt nl sv da nb fi pl cs sk ro hu tr el ru uk id ja zh ko"

_TIME = r"\d:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\b\.?)?"
_OFFSET = re.compile(rf"({_TIME}) ?(?:GMT|UTC?)? ?([+-])(\d\d?):?(\d\d)?(?![\d/.-])(?: [A-Z]{{1,5}}$)?", re.I)
_ZONE_NAME = re.compile(rf"(?<![a-z])({'|'.join(_ZONES | _SEASONAL_ZONES)})\b")
_COMMENT = re.compile(r"\([^()]*\)$|\[[^\[\]]*\]$")
_LABEL = re.compile(r"^(?:(?:first|last) )?(?:published|updated|posted)(?: on)?:? ", re.I)
_WEEKDAY = re.compile(r"^[^\W\d]+\.?, ?(?=\d\d?[ .-]+[^\W\d])")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_DAY_AND_MONTH = re.compile(r"(?<![\d:./-])(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
_YEAR_AND_MONTH = re.compile(r"\d{4}-\d\d")


def parse_date(text: str, *, day_first: bool | None = None) -> float | None:
    """Seconds since the epoch, or None if the text is no certain date. A time without a zone is UTC.

    `01/02/2024` is certain only when `day_first` is given.

    >>> parse_date("Thu, 01 Jan 1970 03:00:00 CEST")
    3600.0
    """
    if len(text) > _LONGEST:
        return None
    try:
        moment = _parse(_tidy(text), day_first)
        if moment is None or moment.year not in _YEARS:
            return None
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, ArithmeticError):
        return None


def shows_day_first(text: str) -> bool | None:
    """What a date proves about its writer: True for `25/12/2024`, False for `12/25/2024`, else None."""
    match = _DAY_AND_MONTH.search(text[:_LONGEST])
    if not match:
        return None
    first, second = int(match[1]), int(match[3])
    return first > 12 if min(first, second) <= 12 < max(first, second) <= 31 else None


def is_ambiguous(text: str) -> bool:
    """Whether the text is one date with the day first and another with the month first."""
    return parse_date(text) is None and parse_date(text, day_first=True) is not None


def _tidy(text: str) -> str:
    return _LABEL.sub("", " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split()))


@lru_cache(maxsize=1024)
def _parse(text: str, day_first: bool | None) -> datetime | None:
    if _NUMBER.fullmatch(text):
        return _from_number(text)
    if not any(map(str.isdigit, text)):
        return None
    try:
        return datetime.fromisoformat(text + "-01" if _YEAR_AND_MONTH.fullmatch(text) else text)
    except ValueError:
        pass
    if match := _DAY_AND_MONTH.search(text):
        text = f"{text[: match.start()]}{_year_first(match, day_first)}{text[match.end() :]}"
    return _with_zone(text)


def _from_number(text: str) -> datetime | None:
    """A year, `20240131` with or without a time, a spreadsheet's count of days, or a Unix time."""
    if len(text) in (4, 8, 12, 14) and text.isdigit() and int(text[:4]) in _YEARS:
        return datetime.strptime(text + "0101000000"[len(text) - 4 :] + "Z", "%Y%m%d%H%M%S%z")
    number = float(text)
    if 10_000 <= number < 100_000:
        return datetime(1899, 12, 30, tzinfo=UTC) + timedelta(seconds=round(number * 86_400))
    for per_second in (1, 1e3, 1e6, 1e9):
        if 1e8 <= abs(number) / per_second < 1e10:
            return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=number / per_second)
    return None


def _year_first(match: re.Match[str], day_first: bool | None) -> str:
    first, second, year = int(match[1]), int(match[3]), int(match[4])
    if (shown := shows_day_first(match[0])) is not None:
        day_first = shown
    elif day_first is None:
        # Those who write dates with dots put the day first.
        if match[2] != "." and first != second:
            raise ValueError("The day cannot be told from the month.")
        day_first = True
    if year < 100:
        year += 1900 if year >= 69 else 2000
    day, month = (first, second) if day_first else (second, first)
    return datetime(year, month, day, tzinfo=UTC).date().isoformat()


def _with_zone(text: str) -> datetime | None:
    """Zones are read here because dateutil knows few of their names, and takes GMT+2 to be west of London."""
    if match := _OFFSET.search(text):
        local = _local(text[: match.end(1)] + text[match.end() :])
        offset = timedelta(hours=int(match[3]), minutes=int(match[4] or 0))
        return local and local - (offset if match[2] == "+" else -offset)
    if match := _ZONE_NAME.search(text):
        local = _local(text[: match.start()] + text[match.end() :])
        if match[1] in _ZONES:
            return local and local - timedelta(hours=_ZONES[match[1]])
        from zoneinfo import ZoneInfo

        return local and local.replace(tzinfo=ZoneInfo(f"America/{_SEASONAL_ZONES[match[1]]}"))
    return _local(text)


def _local(text: str) -> datetime | None:
    from dateutil import parser

    # A weekday adds nothing, and the Italian and Spanish Tuesday, "mar", would be read as March.
    text = _WEEKDAY.sub("", _COMMENT.sub("", text)).strip(" ,")
    try:
        # What the text leaves out comes from the default, so two defaults show whether it is complete.
        first, second = (
            parser.parse(text, default=datetime(year, month, 1, tzinfo=UTC), ignoretz=True)
            for year, month in ((2000, 1), (2004, 3))
        )
    except ValueError:
        return _in_any_language(text)
    return first if first == second else None


def _in_any_language(text: str) -> datetime | None:
    if not re.search(r"\d{4}", text) or not any(map(str.isalpha, text)):
        return None
    import dateparser

    moment: datetime | None = dateparser.parse(
        text,
        languages=_LANGUAGES.split(),
        settings={"PARSERS": ["absolute-time"], "STRICT_PARSING": True, "TIMEZONE": "UTC"},
    )
    return moment
