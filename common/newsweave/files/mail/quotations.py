"""Parting what the sender wrote from the earlier messages that are quoted or forwarded below it."""

import re
from typing import NamedTuple

from newsweave.languages.english import mail

_FIELD = re.compile(r"\*?([^\W\d][\w -]{0,30}?)\*? ?:")
# Notes puts the author and the time above the fields, without labels.
_STAMP = re.compile(r"\d\d?[/.]\d\d?[/.]\d{2,4} \d\d?:\d\d(?::\d\d)?(?: [AP]M)?(?: [A-Z]{2,4})?$")
_STAMP_WITHIN = 5
# An mbox puts one mark, and no space, before the writer's own "From".
_QUOTE_MARKS = re.compile(r"(?!>From )(?:[ \t]*>)+ ?")
_RULE = re.compile(r"[-_=*]{4,}")
_GAP = re.compile(r"[ \t]{2,}|\t")
_TABLE_LINES = 20
_WRAPPED = 68
_LONGEST_LABEL = 400


class Parts(NamedTuple):
    own: str
    # The first earlier message that has any text, if it is passed on and not answered.
    forwarded: str


class _Break(NamedTuple):
    """Lines that introduce an earlier message."""

    start: int
    end: int
    forwards: bool = False
    answers: bool = False


def part(text: str, *, is_reply: bool) -> Parts:
    raw = text.split("\n")
    quoted = [_QUOTE_MARKS.match(line) for line in raw]
    unquoted = [line[marks.end() :] if marks else line for line, marks in zip(raw, quoted, strict=True)]
    breaks = _breaks([line.strip()[:_LONGEST_LABEL] for line in unquoted], unquoted)
    for number, line in enumerate(raw):
        if any(quoted[number + 1 : number + 3]) and mail.SHORT_ATTRIBUTION.fullmatch(line.strip()):
            raw[number] = ""
    own: list[str] = []
    forwarded: list[str] = []
    position, above, forwards, is_own = 0, None, not is_reply, True
    for below in [*breaks, _Break(len(raw), len(raw))]:
        filled = [number for number in range(position, below.start) if unquoted[number].strip()]
        marked = bool(filled and quoted[filled[0]])
        forwards = (forwards or above.forwards) and not above.answers if above else forwards
        passed_on = bool(above and forwards and not forwarded and filled)
        # Where the earlier message is marked with ">", whatever is not marked is still the sender's.
        is_own = is_own and (not above or marked or not filled)
        for number in range(position, below.start):
            if is_own and not quoted[number]:
                own.append(raw[number].removeprefix(">"))
            elif passed_on and (marked or not quoted[number]):
                forwarded.append(unquoted[number])
        position, above = below.end, below
    return Parts("\n".join(own), "\n".join(forwarded))


def _breaks(lines: list[str], indented: list[str]) -> list[_Break]:
    found: list[_Break] = []
    number = looked_at = 0
    while number < len(lines):
        floor = found[-1].end if found else 0
        here = _mark(lines, number)
        if not here and number >= looked_at:
            fields, looked_at = _fields(lines, number)
            if len(fields) > 1 and not fields.isdisjoint(("from", "to")):
                here = _Break(_top(lines, indented, number, floor), looked_at)
        if here := here or _table(lines, number, floor):
            found.append(here)
        number = here.end if here else number + 1
    return found


def _mark(lines: list[str], number: int) -> _Break | None:
    """A line such as "On Monday, Ada wrote:", which may be wrapped."""
    line, following = lines[number], "".join(lines[number + 1 : number + 2])
    if mail.FORWARD_MARK.match(line):
        wrapped = not line.endswith(("--", ":")) and following.endswith("--")
        return _Break(number, number + 1 + (wrapped or bool(_RULE.fullmatch(following))), forwards=True)
    if mail.ORIGINAL_MARK.match(line):
        return _Break(number, number + 1)
    for length, joined in enumerate((line, f"{line} {following}"), 1):
        if line and joined.endswith(":") and mail.ATTRIBUTION.fullmatch(joined):
            return _Break(number, number + length, answers=True)
    return None


def _fields(lines: list[str], start: int) -> tuple[set[str], int]:
    """Those of the header that starts here, if one does, and where it ends."""
    fields, last, end = set(), None, start
    for number in range(start, len(lines) if lines[start] else start):
        if (field := _field(lines[number])) is not None:
            fields.add(last := field)
        elif not lines[number]:
            continue
        elif number > end or not _may_go_on(last, lines[number - 1]):
            break
        elif last in ("subject", "date"):
            last = None
        end = number + 1
    return fields - {""}, end


def _may_go_on(field: str | None, line: str) -> bool:
    """Lists of people are wrapped anywhere; after another field the text may start at once."""
    return field in ("to", "cc", "") or (field is not None and len(line) >= _WRAPPED)


def _top(lines: list[str], indented: list[str], start: int, floor: int) -> int:
    """Where a header begins, with the author, the time, and a rule or an indented letterhead above those."""
    filled = [number for number in range(max(floor, start - 3 * _STAMP_WITHIN), start) if lines[number]]
    above = filled[-_STAMP_WITHIN:]
    for place, number in enumerate(above):
        if stamp := _STAMP.search(lines[number]):
            start = above[place - 1] if place and not stamp.start() else number
            break
    # A letterhead may give the author and the time several times over.
    for number in reversed([number for number in filled if number < start]):
        if lines[number] not in (lines[each] for each in above if each >= start):
            break
        start = number
    before = max((number for number in filled if number < start), default=start)
    framed = _RULE.fullmatch(lines[before]) or indented[before][0] == indented[start][0] == "\t"
    return before if framed else start


def _table(lines: list[str], number: int, floor: int) -> _Break | None:
    """A header whose fields stand in a column beside the author and the time, or on one line with them."""
    if not any(_field(cell) == "to" for cell in _cells(lines[number])):
        return None
    below = range(number, min(len(lines), number + _TABLE_LINES))
    subject = next(
        (row for row in below if any(_field(cell) == "subject" for cell in _cells(lines[row]))), None
    )
    if subject is None:
        return None
    start, end = number, subject + 1
    while start > max(floor, number - _TABLE_LINES) and _is_frame(lines[start - 1]):
        start -= 1
    while end < min(len(lines), subject + _TABLE_LINES) and _is_frame(lines[end]):
        end += 1
    return _Break(start, end)


def _cells(line: str) -> list[str]:
    return _GAP.split(line)[1:] if ":" in line else []


def _is_frame(line: str) -> bool:
    return not line or line[0] == "|" or "     " in line


def _field(line: str) -> str | None:
    if not (found := _FIELD.match(line)):
        return None
    label = found[1].lower()
    return "" if label.startswith("x-") else mail.FIELDS.get(label)
