"""From bytes to text, however it was saved. Every guess at an encoding is made here."""

import codecs
import io
import logging
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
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
# What publishers mean when they name these, as in the WHATWG Encoding Standard.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "euc_kr": "cp949",
    "shift_jis": "cp932",
}
# Of those that read a file equally well, the first is taken.
_CODE_PAGES = (
    "cp1252", "cp1250", "mac_roman", "cp850", "cp1254", "cp1257", "cp1251", "cp1253", "koi8_r", "cp866",
    "cp1255", "cp1256", "cp874", "cp949", "gb18030", "cp932", "euc_jp", "cp950",
)  # fmt: skip
# One script's bytes make letters of another too, but not its common ones, which are two thirds of a text.
_COMMON_LETTERS = {
    **dict.fromkeys(("cp1251", "koi8_r", "cp866"), "оеаинтсрвлк"),
    "cp1253": "αάοόιίεέτσςνηρ",
    "cp1255": "יוהלמארבתשנ",
    "cp1256": "اليمونرتبةعد",
    "cp874": "านรอกเงมยลวดทสตะัี่้ิ",
}
# The national standards of East Asia put everyday characters first: the standard, and their codes.
_EVERYDAY = {
    "cp949": ("euc_kr", [(0xB0A1, 0xC8FE)]),
    "gb18030": ("gb2312", [(0xB0A1, 0xD7FE)]),
    **dict.fromkeys(("cp932", "euc_jp"), ("euc_jp", [(0xA1A1, 0xA1FE), (0xA4A1, 0xA5FE), (0xB0A1, 0xCFFE)])),
    "cp950": ("big5", [(0xA440, 0xC67E)]),
}
# The accented letters that one word may mix: a set for each language.
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "äöüßé", "åäöéü", "æøåé", "áðéíóúýþæö", "äöõüšž",
    "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "čćđšž", "áéíóöőúüű", "ăâîşţ", "çğıöşüâî",
    "āčēģīķļņšūž", "ąčęėįšųūž",
)  # fmt: skip
_WITHIN_WORDS = "’‘´–—…“”\xa0\xad·"
_BESIDE_WORDS = _WITHIN_WORDS + "،؟«»„•€£¥¢©®™°±×½¼¾²³§¡¿ºªµ"
_STRAY = re.compile("[\udc80-\udcff]")
_WIDE = "[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3]"
_EAST_ASIAN = re.compile(f"{_WIDE}|[\u3000-\u303f\uff01-\uff5e]")
# These scripts run into Latin words without a space, but seldom with a single character.
_LONE_EAST_ASIAN = re.compile(f"[A-Za-z]{_WIDE}(?!{_WIDE})|(?<!{_WIDE}){_WIDE}[A-Za-z]")
# No code page uses these bytes within a character, bar the rarest characters of GB 18030.
_BETWEEN_WORDS = re.compile("[\0-/:-?]+")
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


def as_text(content: bytes, *labels: str) -> str:
    """A whole text: by its byte-order mark, else as UTF-8, else as labelled, else as it looks.

    Valid UTF-8 outranks any label: other encodings hardly ever pass for it, and labels are often stale.
    """
    if (wide := wide_encoding(content[:PIECE])) not in ("", "utf-8"):
        return content.decode(wide, "replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    named = [encoding for label in labels if (encoding := _labelled(label))]
    seven_bit = [encoding for encoding in named if encoding.startswith(("iso2022", "utf-7", "hz"))]
    for encoding in (*seven_bit, "utf-8", *named):
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding)
    text = content.decode("utf-8", "surrogateescape")
    return _recoded(text, _guess(text[:_SAMPLE_CHARACTERS])[0] or _CODE_PAGES[0])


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
    if not code_page:
        code_page, example = _guess("".join(sample))
        if not code_page:
            raise BadInput("It is not UTF-8, and its code page cannot be told; name it with --encoding.")
        log.warning(
            "%s is not UTF-8. It is read as %s, giving %r; --encoding names another.",
            name,
            code_page,
            example,
        )
    return (_recoded(piece, code_page) for piece in chain(sample, pieces))


def _labelled(label: str) -> str:
    try:
        name = codecs.lookup(label.lower().removeprefix("x-").replace("windows-", "cp")).name
    except (LookupError, ValueError):
        return ""
    # A text that needed a wide encoding was known by its first bytes.
    unusable = name.startswith(("utf-16", "utf-32", "unicode", "raw", "puny", "idna"))
    return "" if unusable else _SUPERSETS.get(name, name)


def _recoded(text: str, code_page: str) -> str:
    """Text that was read as UTF-8, with the bytes that were none read in the code page."""
    if not (strays := len(_STRAY.findall(text))):
        return text
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    # A few bytes pasted into UTF-8. East Asian code pages pass for it by chance, but never so often.
    if sound > (2 if code_page in _EVERYDAY else 0.5) * strays:
        return _STRAY.sub(lambda stray: _bytes(stray[0]).decode(code_page, "replace"), text)
    return _bytes(text).decode(code_page, "replace")


def _bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def _guess(sample: str) -> tuple[str, str]:
    """The code page that makes the best words of the stray bytes, if any makes words, and one such word."""
    found = dict.fromkeys(word for word in _BETWEEN_WORDS.split(sample) if _STRAY.search(word))
    words = [_bytes(word[: PIECE // 256]) for word in list(found)[:_SAMPLE_WORDS]]
    readings = {page: [word.decode(page, "replace") for word in words] for page in _CODE_PAGES}
    odd = {page: sum(map(_is_odd, texts)) for page, texts in readings.items()}
    best = min(odd, key=lambda page: odd[page] + len(words) * _rarity("".join(readings[page]), page))
    if odd[best] > 2 + len(words) / 2:
        return "", ""
    accented = (text for text in readings[best] if re.search(r"[^\W\x00-\x7f]", text))
    return best, next(chain(accented, readings[best]), "")[:40]


def _rarity(text: str, code_page: str) -> float:
    """From 0 to 1, how far the letters fall short of being those that the code page's language uses most."""
    letters = [letter for letter in text.lower() if not letter.isascii() and _is_letter(letter)]
    if letters and code_page in _COMMON_LETTERS:
        return max(
            0, 1 - 1.5 * sum(letter in _COMMON_LETTERS[code_page] for letter in letters) / len(letters)
        )
    if letters and code_page in _EVERYDAY:
        standard, ranges = _EVERYDAY[code_page]
        codes = [int.from_bytes(letter.encode(standard, "ignore")) for letter in letters]
        return 1 - sum(low <= code <= high for code in codes for low, high in ranges) / len(letters)
    return 0


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" and character not in _BESIDE_WORDS


def _is_odd(text: str) -> bool:
    """Whether text looks as it does when decoded with the wrong code page."""
    if _LONE_EAST_ASIAN.search(text):
        return True
    text = _EAST_ASIAN.sub(" ", text)
    for before, character, after in zip(" " + text, text, text[1:] + " ", strict=False):
        allowed = _WITHIN_WORDS if before.isalpha() and after.isalpha() else _BESIDE_WORDS
        if not (character.isascii() or _is_letter(character) or character in allowed):
            return True
    return any(_is_odd_word(word) for word in re.findall(r"[^\W\d_ºªµ½¼¾²³]+", text) if not word.isascii())


def _is_odd_word(word: str) -> bool:
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return True
    accented = {letter for letter in word.replace("İ", "I").lower() if not letter.isascii()}
    latin = [unicodedata.name(letter, "").startswith("LATIN") for letter in word]
    if not any(latin):
        return len(word) == 1 and word not in "аивкосуяАИВКОСУЯηοΗΟ" and not "ก" <= word <= "ๆ"
    # Typographic quotes in one code page are lone accented capitals in another.
    if len(word) == 1:
        return word not in "àáéèóôåíÀÉÈ"
    return not any(accented.issubset(alphabet) for alphabet in _ALPHABETS)
