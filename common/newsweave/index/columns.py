"""The containers of the index. Changing one costs what was changed, however much it holds."""

from array import array
from bisect import bisect_left, insort
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Numbers = NDArray[np.integer[Any]]

_HALF, _LOW = np.uint64(32), np.uint64(2**32 - 1)
_MOVED_AT_ONCE = 5000
_MOST_WAITING = 5000
_MOST_UNSETTLED = 1 / 16


def grown(column: NDArray[Any], length: int) -> NDArray[Any]:
    """The column with room for at least `length` values. New ones are zero."""
    if length <= len(column):
        return column
    longer = np.zeros(length + length // 4, column.dtype)
    longer[: len(column)] = column
    return longer


def ranges(starts: Numbers, lengths: Numbers) -> NDArray[np.int64]:
    """Several ranges, one after the other.

    >>> ranges(np.array([10, 3]), np.array([2, 3])).tolist()
    [10, 11, 3, 4, 5]
    """
    ends = lengths.cumsum(dtype=np.int64)
    return np.asarray((starts - ends + lengths).repeat(lengths) + np.arange(ends[-1] if len(ends) else 0))


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """What `np.unique` gives. That hashes the values, which takes several times as long as this sort."""
    ordered, first = np.sort(values), np.ones(len(values), bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return ordered[first]


class Vocabulary(dict[str, int]):
    """Numbers for texts: `vocabulary[text]` gives a new text the next one. Zero is the empty text."""

    def __init__(self) -> None:
        super().__init__({"": 0})
        self.texts = [""]
        self._free: list[int] = []

    def __missing__(self, text: str) -> int:
        if self._free:
            number = self._free.pop()
            self.texts[number] = text
        else:
            number = len(self.texts)
            self.texts.append(text)
        self[text] = number
        return number

    def keep_only(self, *used: Numbers) -> None:
        """Forget every other text. Its number will be given out again."""
        unused = np.ones(len(self.texts), bool)
        for numbers in used:
            # In parts, as numpy makes a wider copy of an index.
            for part in np.array_split(numbers, 16):
                unused[part] = False
        for number in np.flatnonzero(unused).tolist():
            if text := self.texts[number]:
                del self[text]
                self.texts[number] = ""
                self._free.append(number)


class Rows:
    """A run of values for each article, all in one array."""

    def __init__(self, dtype: DTypeLike) -> None:
        # A bytearray grows where it lies, whereas a copy of the values would be the peak of the memory.
        self._bytes = bytearray()
        self.values = np.frombuffer(self._bytes, dtype)
        self.starts, self.lengths = np.zeros(0, np.int64), np.zeros(0, np.int32)
        self._end = 0

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"values": self.values.dtype}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, values=np.frombuffer(state["_bytes"], state["values"]))

    def __getitem__(self, article: int) -> NDArray[Any]:
        start = self.starts[article]
        return self.values[start : start + self.lengths[article]]

    def __setitem__(self, article: int, values: Sequence[Any] | NDArray[Any]) -> None:
        self.starts, self.lengths = grown(self.starts, article + 1), grown(self.lengths, article + 1)
        if self._end + len(values) > len(self.values):
            self._grow(len(values) + self._end // 16)
        if len(values):
            self.values[self._end : self._end + len(values)] = values
        self.starts[article], self.lengths[article] = self._end, len(values)
        self._end += len(values)

    def of(self, articles: Numbers) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """The values of these articles, and for each the position in `articles` of the one that has it."""
        lengths = self.lengths[articles]
        owners = np.arange(len(articles)).repeat(lengths)
        return owners, self.values.take(ranges(self.starts[articles], lengths))

    def waste(self) -> float:
        """The share of the array that belongs to no article any more."""
        return 1 - int(self.lengths.sum()) / self._end if self._end else 0.0

    def compact(self) -> None:
        """In place, and a step at a time."""
        order, self._end = np.argsort(self.starts, kind="stable"), 0
        for step in np.array_split(order, 1 + len(order) // _MOVED_AT_ONCE):
            lengths, values = self.lengths[step], self.of(step)[1]
            self.starts[step] = self._end + np.cumsum(lengths) - lengths
            self.values[self._end : self._end + len(values)] = values
            self._end += len(values)

    def used(self) -> NDArray[Any]:
        """All values. After `compact`, each belongs to an article."""
        return self.values[: self._end]

    def _grow(self, more: int) -> None:
        dtype = self.values.dtype
        del self.values
        try:
            self._bytes += bytes(more * dtype.itemsize)
        except BufferError:  # Somebody still holds a part of the values.
            self._bytes = self._bytes + bytes(more * dtype.itemsize)
        self.values = np.frombuffer(self._bytes, dtype)


class Postings:
    """For each number of a vocabulary, the articles that have it, in ascending order."""

    def __init__(self) -> None:
        # May be longer or shorter than the vocabulary; a number beyond it has no article.
        self.counts = np.zeros(1, np.int32)
        # Most names are in one article, and an array for each would take most of the index's memory.
        self._only = np.zeros(1, np.int32)
        self._several: dict[int, array[int]] = {}

    def __getitem__(self, key: int) -> NDArray[np.int32]:
        if articles := self._several.get(key):
            return np.array(articles, np.int32)
        return self._only[key : key + self.count(key)].copy()

    def count(self, key: int) -> int:
        return self.counts.item(key) if key < len(self.counts) else 0

    def add(self, keys: Collection[int], article: int) -> None:
        """The keys must be distinct, and new to this article."""
        room = max(keys, default=0) + 1
        self.counts, self._only = grown(self.counts, room), grown(self._only, room)
        counts, only, several = self.counts.data, self._only.data, self._several
        for key in keys:
            counts[key] = count = counts[key] + 1
            if count == 1:
                only[key] = article
            elif count == 2:
                several[key] = array("i", sorted((only[key], article)))
            elif (articles := several[key])[-1] < article:
                articles.append(article)
            else:
                insort(articles, article)

    def remove(self, keys: Iterable[int], article: int) -> None:
        counts, only, several = self.counts.data, self._only.data, self._several
        for key in keys:
            counts[key] = count = counts[key] - 1
            if count:
                articles = several[key]
                del articles[bisect_left(articles, article)]
                if count == 1:
                    only[key] = several.pop(key)[0]


class Pairs:
    """A set of pairs of a 32-bit hash and a number, at eight bytes each, to be looked up by the hash.

    Changes gather in small sorted arrays, and are merged into the large one only now and then.
    """

    def __init__(self) -> None:
        self._settled, self._new, self._gone = (np.zeros(0, np.uint64) for _ in range(3))
        self._waiting: list[tuple[NDArray[np.uint32], int, bool]] = []

    def add(self, hashes: Sequence[int] | Numbers, number: int) -> None:
        self._wait(hashes, number, True)

    def remove(self, hashes: Sequence[int] | Numbers, number: int) -> None:
        self._wait(hashes, number, False)

    def find(self, hashes: Sequence[int] | Numbers) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
        """Every pair with one of these hashes: the position of its hash, and its number."""
        self._take_in()
        low = np.asarray(hashes, np.uint64) << _HALF
        owners, found = [], []
        for pairs in self._settled, self._new:
            starts = pairs.searchsorted(low)
            lengths = pairs.searchsorted(low | _LOW, "right") - starts
            owners.append(np.repeat(np.arange(len(low)), lengths))
            found.append(pairs[ranges(starts, lengths)])
        pairs = np.concatenate(found)
        kept = ~among(pairs, self._gone)
        return np.concatenate(owners)[kept], (pairs[kept] & _LOW).astype(np.int32)

    def arrays(self) -> tuple[NDArray[np.uint64], ...]:
        """For compiled code: the settled pairs, the new ones, and those of the first that are gone."""
        self._take_in()
        return self._settled, self._new, self._gone

    def _wait(self, hashes: Sequence[int] | Numbers, number: int, present: bool) -> None:
        self._waiting.append((np.asarray(hashes, np.uint32), number, present))
        if len(self._waiting) > _MOST_WAITING:
            self._take_in()

    def _take_in(self) -> None:
        if not self._waiting:
            return
        hashes, numbers, states = zip(*self._waiting, strict=True)
        self._waiting, lengths = [], [len(each) for each in hashes]
        pairs = np.concatenate(hashes).astype(np.uint64) << _HALF | np.repeat(numbers, lengths).astype(
            np.uint64
        )
        # The last word on a pair stands.
        pairs, last = np.unique(pairs[::-1], return_index=True)
        present, settled = np.repeat(states, lengths)[::-1][last], among(pairs, self._settled)
        self._new = _merged(_without(self._new, pairs), pairs[present & ~settled])
        self._gone = _merged(_without(self._gone, pairs), pairs[~present & settled])
        if len(self._new) + len(self._gone) > len(self._settled) * _MOST_UNSETTLED:
            self._settled = _merged(_without(self._settled, self._gone), self._new)
            self._new, self._gone = np.zeros(0, np.uint64), np.zeros(0, np.uint64)


def among(values: Numbers, ordered: Numbers) -> NDArray[np.bool_]:
    if not len(ordered):
        return np.zeros(len(values), bool)
    return np.asarray(ordered.take(ordered.searchsorted(values), mode="clip") == values)


def _without(ordered: NDArray[np.uint64], values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    return np.delete(ordered, ordered.searchsorted(values[among(values, ordered)]))


def _merged(ordered: NDArray[np.uint64], values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    return np.insert(ordered, ordered.searchsorted(values), values)
