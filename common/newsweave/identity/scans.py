"""Compiled passes over the mentions of a few articles, which are most of the work of learning names.

They go by position and take no slices, since numba counts the references to each slice.
"""

import math
from typing import Any, NamedTuple

import numba
import numpy as np

from newsweave.index.wording import ACRONYM, BRACKETED, LISTED, SPLICED, TITLE
from newsweave.records import Role

# What a mention's other columns say, as further cues: it is credited or cited, is a credit, has a role.
SOURCED, CREDITED, DESCRIBED = 1 << 16, 1 << 17, 1 << 18

_SUBJECT, _CREDIT = int(Role.SUBJECT), int(Role.CREDIT)
# A table of so many marks, by a number's last bits, rules out nearly all numbers that a short list lacks.
_MARKS = 4096

_compiled = numba.njit(cache=True, error_model="numpy")


class Mentions(NamedTuple):
    """The arrays of the index's mentions, and the passages that are boilerplate as `table_of` gives them."""

    values: Any
    starts: Any
    lengths: Any
    boilerplate: Any


class Features(NamedTuple):
    """What an article's vector is made from, besides its mentions."""

    terms: Any
    starts: Any
    lengths: Any
    name_counts: Any
    term_counts: Any
    # The weight of a feature, by the number of articles that have it.
    rarities: Any


@_compiled
def _holds(values: Any, start: int, end: int, value: int) -> bool:
    while start < end and values[start] != value:
        start += 1
    return start < end


@_compiled
def table_of(hashes: Any) -> Any:
    """A hash table in which each is at its last bits, or at the next free place. The others hold -1."""
    size = 16
    while size < 4 * len(hashes):
        size *= 2
    table = np.full(size, -1, np.int64)
    for each in hashes:
        at = each & (size - 1)
        while table[at] >= 0:
            at = (at + 1) & (size - 1)
        table[at] = each
    return table


@_compiled
def _is_furniture(row: Any, boilerplate: Any) -> bool:
    """Whether a mention is part of the page and not of its news. A credit is known for what it is."""
    at = row["passage"] & (len(boilerplate) - 1)
    while (boilerplate[at] >= 0) & (boilerplate[at] != row["passage"]):
        at = (at + 1) & (len(boilerplate) - 1)
    return bool((row["role"] != _CREDIT) & ((row["cues"] & (SPLICED | TITLE) > 0) | (boilerplate[at] >= 0)))


@_compiled
def paired(pairs: Any, key: int) -> Any:
    """The numbers that one hash has among `Pairs.arrays`."""
    settled, new, gone = pairs
    low, last = np.uint64(key) << np.uint64(32), np.uint64(2**32 - 1)
    start, first, lost = np.searchsorted(settled, low), np.searchsorted(new, low), np.searchsorted(gone, low)
    end, stop = start, first
    while end < len(settled) and settled[end] <= low | last:
        end += 1
    while stop < len(new) and new[stop] <= low | last:
        stop += 1
    found, size = np.empty(end - start + stop - first, np.int32), 0
    for at in range(start, end):
        if lost < len(gone) and gone[lost] == settled[at]:
            lost += 1
        else:
            found[size], size = settled[at] & last, size + 1
    for at in range(first, stop):
        found[size], size = new[at] & last, size + 1
    return found[:size]


@_compiled
def furniture(mentions: Mentions, article: int) -> Any:
    rows, starts, lengths, boilerplate = mentions
    found = np.empty(lengths[article], np.bool_)
    for at in range(len(found)):
        found[at] = _is_furniture(rows[starts[article] + at], boilerplate)
    return found


@_compiled
def newest(table: Any, articles: Any, limit: int) -> Any:
    """As `Index.latest` gives them, for a small limit."""
    found, size = np.empty(min(limit, len(articles)), np.int32), 0
    for article in articles[::-1]:
        time, key, at = table[article]["published"], table[article]["key"], size
        while at:
            other = table[found[at - 1]]
            if other["published"] > time or (other["published"] == time and other["key"] < key):
                break
            if at < len(found):
                found[at] = found[at - 1]
            at -= 1
        if at < len(found):
            found[at], size = article, min(size + 1, len(found))
    return found


@_compiled
def uses(mentions: Mentions, table: Any, articles: Any, limit: int, name: int) -> Any:
    """Those of the newest articles that write a name in full, above the cues of all its mentions in each."""
    rows, starts, lengths, boilerplate = mentions
    sample = newest(table, articles, limit)
    found, size = np.empty((2, len(sample)), np.int32), 0
    for article in sample:
        cues, in_full = 0, False
        for at in range(starts[article], starts[article] + lengths[article]):
            row = rows[at]
            if row["name"] == name and not _is_furniture(row, boilerplate):
                in_full |= row["written"] == name
                # An acronym or a ticker for a name does not make the name one.
                cues |= row["cues"] & (~0 if row["written"] == name else ~(ACRONYM | BRACKETED))
                cues |= LISTED * row["listed"] | DESCRIBED * (row["described"] > 0)
                cues |= SOURCED * (row["role"] != _SUBJECT) | CREDITED * (row["role"] == _CREDIT)
        if in_full:
            found[0, size], found[1, size] = article, cues
            size += 1
    return found[:, :size]


@_compiled
def titles(mentions: Mentions, articles: Any, name: int) -> Any:
    """The article, written id, office and role of each mention of a name that has an office or a role."""
    rows, starts, lengths, boilerplate = mentions
    found = []
    for article in articles:
        for at in range(starts[article], starts[article] + lengths[article]):
            row = rows[at]
            if (
                row["name"] == name
                and row["office"] | row["described"]
                and not _is_furniture(row, boilerplate)
            ):
                found.append((article, row["written"], row["office"], row["described"]))
    return found


@_compiled
def _in_full(rows: Any, start: int, end: int, boilerplate: Any, name: int) -> bool:
    """Whether some of these mentions, outside boilerplate, write a name in full."""
    while start < end:
        row, start = rows[start], start + 1
        if row["name"] == name and row["written"] == name and not _is_furniture(row, boilerplate):
            return True
    return False


@_compiled
def meant(mentions: Mentions, articles: Any, short: int) -> Any:
    """The fuller names that a wording stands for, once for each article that also has them in full."""
    rows, starts, lengths, boilerplate = mentions
    found, size = np.empty(lengths[articles].sum(), np.int32), 0
    for article in articles:
        start, end, first = starts[article], starts[article] + lengths[article], size
        for at in range(start, end):
            row, name = rows[at], rows[at]["name"]
            if row["written"] != short or name == short or _holds(found, first, size, name):
                continue
            # A full name that only boilerplate gave explains nothing.
            if not _is_furniture(row, boilerplate) and _in_full(rows, start, end, boilerplate, name):
                found[size], size = name, size + 1
    return found[:size]


@_compiled
def vectors(mentions: Mentions, features: Features, articles: Any) -> Any:
    """Each article's features and their weights, one article after the other, and where each one's end.

    A name is an even number, and a term an odd one. Each vector has a length of one.
    """
    rows, starts, lengths, boilerplate = mentions
    terms, term_starts, term_lengths, name_counts, term_counts, rarities = features
    room = lengths[articles].sum() + term_lengths[articles].sum()
    numbers, weights, ends = np.empty(room, np.int32), np.empty(room), np.empty(len(articles), np.int32)
    seen, marks, end = np.empty(room, np.int32), np.zeros(_MARKS, np.int32), 0
    for place, article in enumerate(articles):
        start, names = end, 0
        for at in range(starts[article], starts[article] + lengths[article]):
            row, name = rows[at], rows[at]["name"]
            mark = marks[name % _MARKS]
            if mark == name + 1 or (mark and _holds(seen, 0, names, name)) or _is_furniture(row, boilerplate):
                continue
            marks[name % _MARKS], seen[names], names = name + 1, name, names + 1
            if row["role"] != _CREDIT:
                numbers[end], weights[end], end = 2 * name, rarities[name_counts[name]], end + 1
        for at in range(names):
            marks[seen[at] % _MARKS] = 0
        for at in range(term_starts[article], term_starts[article] + term_lengths[article]):
            numbers[end], weights[end], end = (
                2 * terms[at] + 1,
                rarities[term_counts[terms[at]]["all"]],
                end + 1,
            )
        squares = 0.0
        for at in range(start, end):
            squares += weights[at] ** 2
        scale = 1 / math.sqrt(squares) if squares else 0.0
        for at in range(start, end):
            weights[at] *= scale
        ends[place] = end
    return numbers[:end].copy(), weights[:end].copy(), ends


@_compiled
def closeness(ours: Any, theirs: Any, name: int, other: int) -> float:
    """The mean cosine of each of our vectors with the nearest of theirs, but for two names."""
    (numbers, weights, ends), (their_numbers, their_weights, their_ends) = ours, theirs
    # A chain of the positions of our features for each mark.
    last, earlier = np.full(_MARKS, -1, np.int32), np.empty(len(numbers), np.int32)
    owners, owner = np.empty(len(numbers), np.int32), 0
    for at in range(len(numbers)):
        while ends[owner] <= at:
            owner += 1
        if numbers[at] != 2 * name and numbers[at] != 2 * other:
            mark = numbers[at] % _MARKS
            owners[at], earlier[at], last[mark] = owner, last[mark], at
    best, cosines, start = np.zeros(len(ends)), np.zeros(len(ends)), 0
    for end in their_ends:
        for place in range(start, end):
            at = last[their_numbers[place] % _MARKS]
            while at >= 0:
                if numbers[at] == their_numbers[place]:
                    cosines[owners[at]] += weights[at] * their_weights[place]
                at = earlier[at]
        for owner in range(len(ends)):
            best[owner], cosines[owner] = max(best[owner], cosines[owner]), 0
        start = end
    total = 0.0
    for cosine in best:
        total += round(cosine * 1e6) / 1e6
    return total / max(len(ends), 1)
