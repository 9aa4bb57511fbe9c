"""What follows a message's own words: the signature, and the notices that programs and lawyers add."""

import re
from collections.abc import Callable

from newsweave import names
from newsweave.languages.english import mail

_PARAGRAPH_END = re.compile(r"\n(?:[ \t]*+\n|(?=[-_=*]{4,}))\s*")
_RULE = re.compile(r"[-_=*~]{2,}")
# What stands in for a picture or an attachment, and the armour of PGP.
_STUB = re.compile(
    r"<<[^<>\n]{1,200}>>|\[(?:image|cid)\b[^\]\n]{0,200}\]|\(See\s+attached\s+file:[^)]{1,200}\)"
    r"|^ ?- [^\n]{1,100}\.[a-z]{3,4}[ \t]*$"
    r"|^-+ next part -+\n.* was scrubbed\.\.\.(?:\n\w+:.*)*+"
    r"|^-----BEGIN PGP (?:SIGNED MESSAGE-----(?:\nHash: .*)?"
    r"|[A-Z ]+-----(?:\n(?!-----).*)*+(?:\n-----END .*)?)",
    re.I | re.M,
)
_CONTACT = re.compile(r"\w@\w|\d{3}\W{1,2}\d{3,4}\W\d{4}|\+\d[\d ().-]{7}|www\.")
_NAME = re.compile(r"(?:[A-Z][\w.'’-]*+,? ?){2,4}")
_SIGNATURE_LINES = 15
_CLOSING_PARAGRAPHS = 4
# A shorter paragraph may be written again by chance.
_DISTINCTIVE = 30
_LONGEST_NOTICE = 2000
_LONGEST_FOOTER = 400
_DISCLAIMER_CUES = 3
# A line of a signature has few words in lower case, and a sentence has more.
_PROSE_WORDS = 4


def without_notices(text: str) -> str:
    paragraphs = _PARAGRAPH_END.split(_STUB.sub("", text))
    kept = "\n\n".join(paragraph for paragraph in paragraphs if not _is_notice(" ".join(paragraph.split())))
    return "\n".join(line for line in kept.split("\n") if not mail.SENT_FROM_DEVICE.fullmatch(line.strip()))


def without_usual_ending(text: str, is_usual: Callable[[str], bool]) -> str:
    """Without the last paragraphs that have ended other messages too: a footer or signature in any words."""
    paragraphs = text.strip().split("\n\n")
    last = range(max(1, len(paragraphs) - _CLOSING_PARAGRAPHS), len(paragraphs))
    usual = {place: is_usual(paragraphs[place]) for place in last if len(paragraphs[place]) >= _DISTINCTIVE}
    own = max((place for place in usual if not usual[place]), default=0)
    return "\n\n".join(each for place, each in enumerate(paragraphs) if place <= own or place not in usual)


def part_signature(text: str, author: str) -> tuple[str, str]:
    """The words, and the signature as one line, so that it ties its name to its firm and its numbers."""
    lines = text.strip().split("\n")
    start = _signature_start([line.strip() for line in lines], names.words(author))
    signed = [line.strip(" \t,") for line in lines[start:] if any(map(str.isalnum, line))]
    signed = [line for line in signed if not mail.SIGN_OFF.fullmatch(line)]
    return "\n".join(lines[:start]).strip(), ", ".join(signed) if len(signed) > 1 else ""


def _is_notice(paragraph: str) -> bool:
    if len(paragraph) <= _LONGEST_FOOTER and mail.FOOTER.search(paragraph):
        return True
    signs = mail.THIS_MESSAGE, mail.TO_A_STRANGER
    if len(paragraph) > _LONGEST_NOTICE or not all(sign.search(paragraph) for sign in signs):
        return False
    return len({cue.lower() for cue in mail.DISCLAIMING.findall(paragraph)}) >= _DISCLAIMER_CUES


def _signature_start(lines: list[str], author: names.Words) -> int:
    last = [number for number, line in enumerate(lines) if line][-_SIGNATURE_LINES:]
    # RFC 3676 gives the mark; it holds whatever follows.
    marked = next((number for number in last if lines[number] == "--"), len(lines))
    last = [number for number in last if number < marked]
    prose = [number for number in last if _is_prose(lines[number])]
    closing = [number for number in last if number > max(prose, default=0)]
    for number in closing:
        line = lines[number]
        has_contact = any(_CONTACT.search(later) for later in lines[number:])
        opens_card = _RULE.fullmatch(line) or (not lines[number - 1] and _NAME.fullmatch(line))
        if mail.SIGN_OFF.fullmatch(line) or _is_author(line, author) or (opens_card and has_contact):
            return number
    return marked


def _is_prose(line: str) -> bool:
    lower = sum(word.islower() and word.strip(".,?!").isalpha() for word in line.split())
    return lower >= _PROSE_WORDS or (
        lower > 0 and line.endswith((".", "?")) and not mail.SIGN_OFF.fullmatch(line)
    )


def _is_author(line: str, author: names.Words) -> bool:
    written = names.words(line.partition("|")[0].partition(",")[0])
    if not author or not 0 < len(written) <= len(author) + 1:
        return False
    first = written[0] == author[0] or names.is_nickname(written[0], author[0])
    return first and (len(written) == 1 or written[-1] == author[-1])
