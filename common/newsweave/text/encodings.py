"""From a file's bytes to its lines, however it was saved."""

import codecs
import io
import logging
import re
import unicodedata
from collections.abc import Iterator
from functools import partial
from itertools import chain, pairwise
from typing import IO

from newsweave.errors import BadInput

log = logging.getLogger(__name__)

PIECE = 2**16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Of those that read a file equally well, the first is taken.
_CODE_PAGES = (
    "cp1252", "cp1250", "mac_roman", "cp850", "cp1254", "cp1257", "cp1251", "cp1253",
    "cp932", "gb18030", "cp949",
)  # fmt: skip
# The accented letters that one word may mix: a set for each language.
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "äöüßé", "åäöéü", "æøåé", "áðéíóúýþæö", "äöõüšž",
    "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "čćđšž", "áéíóöőúüű", "ăâîşţ", "çğıöşüâî",
    "āčēģīķļņšūž", "ąčęėįšųūž",
)  # fmt: skip
_WITHIN_WORDS = "’‘´–—…“”\xa0\xad·"
_BESIDE_WORDS = _WITHIN_WORDS + "«»„•€£¥¢©®™°±×½¼¾²³§¡¿ºªµ"
_STRAY = re.compile("[\udc80-\udcff]")
_SAMPLE_CHARACTERS = 2**20
_SAMPLE_WORDS = 2000


def wide_encoding(head: bytes) -> str:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def decoded(stream: IO[bytes], head: bytes, name: str, code_page: str = "") -> Iterator[str]:
    """The text line by line, with the line ends. A long line comes in pieces.

    A byte-order mark is believed, and so is a line that is valid UTF-8. Other lines are in `code_page`, or
    else in the one that makes words of them.
    """
    encoding = wide_encoding(head) or (code_page if code_page.startswith(("utf", "iso2022")) else "utf-8")
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    text = io.TextIOWrapper(stream, encoding, errors, newline=None)
    # Files that were joined with `cat` have a mark at the start of each.
    pieces = (piece.lstrip("\ufeff") for piece in iter(partial(text.readline, PIECE), ""))
    for piece in pieces:
        if not piece.isascii() and _STRAY.search(piece):
            yield from _legacy(chain([piece], pieces), name, code_page)
        else:
            yield piece


def _legacy(pieces: Iterator[str], name: str, code_page: str) -> Iterator[str]:
    sample, size = [], 0
    for piece in pieces:
        sample.append(piece)
        if (size := size + len(piece)) > _SAMPLE_CHARACTERS:
            break
    code_page = code_page or _choose(sample, name)
    for piece in chain(sample, pieces):
        strays = len(_STRAY.findall(piece))
        if not strays:
            yield piece
        elif len(piece) - len(piece.encode("ascii", "ignore")) > 3 * strays:
            # UTF-8 with a few bytes pasted in.
            yield _STRAY.sub(lambda stray: _bytes(stray[0]).decode(code_page, "replace"), piece)
        else:
            yield _bytes(piece).decode(code_page, "replace")


def _bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def _choose(sample: list[str], name: str) -> str:
    found = dict.fromkeys(word for piece in sample for word in piece.split(" ") if _STRAY.search(word))
    words = [_bytes(word[: PIECE // 64]) for word in list(found)[:_SAMPLE_WORDS]]
    odd = {page: sum(_is_odd(word.decode(page, "replace")) for word in words) for page in _CODE_PAGES}
    best = min(odd, key=odd.__getitem__)
    if odd[best] > 2 + len(words) / 2:
        raise BadInput("It is not UTF-8, and its code page cannot be told; name it with --encoding.")
    texts = [text for word in words for text in word.decode(best, "replace").split() if not text.isascii()]
    accented = (text for text in texts if re.search(r"[^\W\x00-\x7f]", text))
    example = next(chain(accented, texts), "")[:40]
    log.warning(
        "%s is not UTF-8. It is read as %s, giving %r; --encoding names another.", name, best, example
    )
    return best


def _is_odd(text: str) -> bool:
    """Whether text looks as it does when decoded with the wrong code page."""
    for before, character, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if character.isascii() or (character.isalpha() and character not in _BESIDE_WORDS):
            continue
        allowed = _WITHIN_WORDS if before.isalpha() and after.isalpha() else _BESIDE_WORDS
        if character not in allowed and not "\u3000" <= character <= "\u303f" and character not in "，：（）":
            return True
    return any(_is_odd_word(word) for word in re.findall(r"[^\W\d_ºªµ½¼¾²³]+", text) if not word.isascii())


def _is_odd_word(word: str) -> bool:
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return True
    accented = {letter for letter in word.replace("İ", "I").lower() if not letter.isascii()}
    latin = [unicodedata.name(letter, "").startswith("LATIN") for letter in word]
    if not any(latin):
        return len(word) == 1 and word not in "аивкосуяАИВКОСУЯηοΗΟ"
    # Typographic quotes in one code page are lone accented capitals in another.
    if len(word) == 1:
        return word not in "àáéèóôåíÀÉÈ"
    return not any(accented.issubset(alphabet) for alphabet in _ALPHABETS)
