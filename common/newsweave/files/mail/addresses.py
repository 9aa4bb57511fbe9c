"""The people in a header such as `To: "Vance, Ada" <ada@example.org>, bo@example.org`.

The standard library's parser is for well-formed lists. Archives are full of `Vance, Ada <...>` without
quotation marks and of directory paths in place of addresses, where it gives two people or none.
"""

import re
from collections.abc import Callable, Iterator

from newsweave import names
from newsweave.entities import slug
from newsweave.languages.english.given_names import is_given_name
from newsweave.languages.english.mail import BODIES, DEGREES, PARTICLES
from newsweave.languages.english.names import GENERATIONS
from newsweave.records import Correspondent

_TOKEN = re.compile(
    r'"(?:[^"\\]|\\.){0,500}+"|\((?:[^()\\]|\\.|\([^()]*+\)){0,500}+\)|<[^<>]*+>|[,;:]|[^"(<,;:]+|.', re.S
)
_ADDRESS = re.compile(r"(?<![\w.%+'=/-])\w[\w.%+'=-]*+@[\w-]++(?:\.[\w-]++)*+")
_COMMENT = re.compile(r"\\?[(\[](?:[^()\[\]\\]|\\[^)])*+\\?[)\]]")
# What follows a name: a directory path ("/HOU/Sales@Firm"), a department, or the list that passed it on.
_AFTER_NAME = re.compile(r"[/<|].*|@.*| - .*| via .*|: .*", re.S)
# The public archives of lists write "ada at example.org (Ada Vance)".
_MASKED = re.compile(r"\A([\w.%+'=-]+) at ([\w-]+(?:\.[\w-]+)+)(?= \(|\Z)")
_DOTTED_NAME = re.compile(r"([a-z]{2,})[._](?:([a-z])[._]+)?([a-z][a-z'-]+)@")


def correspondents(header: str, decode: Callable[[str], str] = str) -> list[Correspondent]:
    """`decode` is applied to each name once the list is split, as an encoded name may hold a comma."""
    found: list[Correspondent] = []
    surname = ""
    for words, address in _entries(_MASKED.sub(r"\1@\2", header)):
        if surname and words:
            words = f"{surname}, {words}"
        elif surname:
            found.append(Correspondent(reading_order(decode(surname))))
        # "Vance, Ada" and "Vance Jr., Ada" are one person; "Ada Vance, Bo Lind" are two.
        alone = sum(slug(word) not in GENERATIONS | PARTICLES for word in words.split()) == 1
        surname = words if alone and address is None and not surname else ""
        if not surname:
            found.append(Correspondent(reading_order(decode(words)), address or ""))
    if surname:
        found.append(Correspondent(reading_order(decode(surname))))
    return [who for who in found if who.name or who.address]


def with_names(addressed: list[Correspondent], shown: list[Correspondent]) -> list[Correspondent]:
    """Give bare addresses their names: from a second list of the same people, else from `ada.vance@`.

    Archives that were converted from Notes or Exchange keep the names apart, in `X-From` and `X-To`, and not
    always in the same order.
    """
    if not addressed:
        return [who for who in shown if who.address or " " in who.name]
    by_address = {who.address: who.name for who in shown}
    by_word: dict[str, list[str]] = {}
    for who in shown:
        if who.name and not who.address:
            by_word.setdefault(names.split_generation(names.words(who.name))[0][-1], []).append(who.name)
    alone = shown[0].name if len(addressed) == len(shown) == 1 else ""
    named = []
    for who in addressed:
        known = [
            who.name,
            by_address.get(who.address, ""),
            alone,
            _fitting(who, by_word),
            _spelled(who.address),
        ]
        whole = (name for name in known if " " in name or not name.isascii())
        named.append(Correspondent(next(whole, who.name), who.address))
    return named


def reading_order(written: str) -> str:
    """The name alone, first name first.

    >>> reading_order("'VANCE JR., ADA (E-mail)'")
    'Ada Vance Jr.'
    """
    name = _COMMENT.sub(" ", written).replace("\\", "").replace('"', " ").strip("' \t")
    if _ADDRESS.fullmatch(name.partition("@")[0] + "@x") and "@" in name:
        return ""
    parts = [part.strip() for part in _AFTER_NAME.sub("", name).split(",")]
    parts = [part for part in parts if names.words(part) and "".join(names.words(part)) not in DEGREES]
    endings = [part for part in parts[1:] if slug(part) in GENERATIONS]
    parts = [part for part in parts if part not in endings]
    if len(parts) > 1 and not names.is_company(f"{parts[0]} {parts[1]}"):
        # After a whole name comes a post or a firm: "Ada Vance, Kestrel Bank".
        whole = (
            len(first := names.words(parts[0])) > 1 and is_given_name(first[0]) and first[0] not in PARTICLES
        )
        parts = parts[:1] if whole and first[-1] not in GENERATIONS else [parts[1], parts[0]]
    words = " ".join(parts + endings).split()
    name = " ".join(words[:1] + sorted(words[1:], key=lambda word: slug(word) in GENERATIONS)).strip("'_ ")
    return name.title() if " " in name and (name.isupper() or name.islower()) else name


def _entries(header: str) -> Iterator[tuple[str, str | None]]:
    """The words and the address of each. An address is None if there is none, and empty if it is unusable."""
    words, comment, angled = "", "", None
    for token in [*_TOKEN.findall(header), ","]:
        if token == ":":
            words = ""  # The name of a group.
        elif token in ",;":
            if angled is not None:
                yield words.strip(), _address(_COMMENT.sub("", angled)) or _address(words)
            elif address := _address(words.strip("\"' ").replace(" ", "") if ". " in words else words):
                yield comment, address
            elif words.strip():
                yield words.strip(), None
            words, comment, angled = "", "", None
        elif token[0] == "<" and len(token) > 1:
            angled = angled or token[1:-1]
        elif token[0] == "(" and len(token) > 1:
            comment = token[1:-1]
        elif angled is None:
            words += token


def _address(text: str) -> str:
    """The last, as a route comes before it. A directory's path is none, though it has an @."""
    found = _ADDRESS.findall(re.sub(r"\s+(?=[.@])|(?<=[.@])\s+", "", text))
    usable = [address for address in found if "." in address.partition("@")[2] or address == text.strip()]
    return usable[-1].lower() if usable and not usable[-1].startswith("IMCEA") else ""


def _fitting(who: Correspondent, by_surname: dict[str, list[str]]) -> str:
    """The one name whose surname is in the address; of several, the one whose first name is too."""
    words = re.findall(r"[^\W\d_]+", who.address.partition("@")[0].replace("'", ""))
    surnames = dict.fromkeys([*words[-1:], *(word[1:] for word in words[-1:]), *words[:1]])
    fitting = next((by_surname[word] for word in surnames if word in by_surname), [])
    if len(set(fitting)) > 1:
        fitting = [name for name in fitting if words[0] in names.words(name)[:-1]]
    return fitting[0] if len(set(fitting)) == 1 else ""


def _spelled(address: str) -> str:
    """Of `ada.vance@` or `vance.ada@`."""
    if not (found := _DOTTED_NAME.match(address)):
        return ""
    words = list(filter(None, found.groups()))
    if not is_given_name(words[0]) and words[0] not in BODIES:
        words.reverse()
    return " ".join(words).title() if is_given_name(words[0]) else ""
