"""From the bytes that a site serves to a tree, forgiving what publishers get wrong."""

import re
import zlib
from html.entities import html5
from typing import Any, TypeAlias

from lxml import etree

from newsweave.errors import BadInput
from newsweave.text.encodings import as_text

Element: TypeAlias = Any

MAX_BYTES = 50 * 2**20  # The most that the sitemap protocol allows.
MAX_DEPTH = 256  # As libxml2 has it.
MAX_ENTITY_CHARACTERS = 1_000_000
MAX_TAGS = 2_000_000

_DECLARED = re.compile(rb"""<(?:\?xml|meta)[^<>]{0,200}?(?:encoding|charset)\s*=\s*["']?([\w.:-]+)""", re.I)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ROOT = re.compile(r"<!--.*?(?:-->|\Z)|<!ENTITY(?:[^<>\"']|\"[^\"]*\"|'[^']*')*+|<(?=[A-Za-z_])", re.S)
_DEFINITION = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')\s*""")
_REFERENCE = r"&(?:#(?P<number>[0-9]{1,8}|[xX][0-9a-fA-F]{1,6});|(?P<name>[\w.-]{1,40});)?"
_SUSPECT = re.compile(
    rf"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|(?=&)(?!&(?:amp|lt|gt|quot);){_REFERENCE}|<(?![^\W\d]|[/!?])",
    re.S,
)
_PROSE = re.compile(
    r"(<(title|description|summary|content|content:encoded)(?:\s[^<>]*+)?(?<!/)>)"
    r"((?:[^<]++|<(?!/?\2[\s>]|/(?:item|entry)>|!\[CDATA\[))*+)(?=</\2>)"
)


def decompressed(content: bytes, limit: int = MAX_BYTES) -> bytes:
    """The content of a gzip file, or the bytes as they are. Raises `BadInput` past the limit."""
    if content.startswith(b"\x1f\x8b"):
        try:
            content = zlib.decompressobj(wbits=31).decompress(content, limit + 1)
        except zlib.error as error:
            raise BadInput("Its gzip data is damaged.") from error
    if len(content) > limit:
        raise BadInput(f"It is larger than the limit of {limit // 2**20} MB.")
    return content


def decode(content: bytes, charset: str = "") -> str:
    """The text of a document, which may declare its encoding as well as be served with one."""
    declared = _DECLARED.search(content, 0, 4096)
    return as_text(content, declared[1].decode() if declared else "", charset)


def _windows(code: int) -> str:
    return bytes([code]).decode("cp1252", "replace")


def without_controls(text: str) -> str:
    """The text less the characters that XML forbids."""
    return _FORBIDDEN.sub(lambda found: " " if found[0].isspace() else "", text)


def split_prolog(text: str) -> tuple[list[str], str]:
    """The entity declarations, and the document from its first element on."""
    declarations: list[str] = []
    for found in _ROOT.finditer(text):
        if found[0] == "<":
            return declarations, text[found.start() :]
        if found[0].startswith("<!ENTITY"):
            declarations.append(found[0])
    return declarations, ""


def parse_xml(text: str) -> Element:
    """The root of a document that need not be well-formed. The parser never sees a DTD.

    >>> parse_xml("<link>/?a=1&copy=2 &eacute;</link>").text
    '/?a=1&copy=2 é'
    """
    if text.count("<") + text.count("&") > MAX_TAGS:
        raise BadInput(f"It has more than the limit of {MAX_TAGS:,} tags and entities.")
    declarations, body = split_prolog(without_controls(text))
    body = _SUSPECT.sub(_Mender(declarations), body)
    try:
        root = _parse(body, recover=False)
    except etree.XMLSyntaxError:
        try:
            root = _parse(_PROSE.sub(_escape_html, body), recover=True)
        except etree.XMLSyntaxError:
            root = None
    if root is None:
        raise BadInput("It is not XML.")
    # Recovery leaves a node for each reference that it cannot resolve.
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root


def _parse(body: str, *, recover: bool) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8", recover=recover, resolve_entities=False, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(body.encode(), parser)
    finally:
        if any("depth" in entry.message for entry in parser.error_log):
            raise BadInput(f"Its elements are nested deeper than the limit of {MAX_DEPTH} levels.")


def _escape_html(found: re.Match[str]) -> str:
    """HTML pasted into a feed leaves tags open, and would swallow the entries that follow."""
    return found[1] + found[3].replace("<", "&lt;")


class _Mender:
    """Rewrites each `&` or `<` that a strict parser would stop at."""

    def __init__(self, declarations: list[str]) -> None:
        self._entities: dict[str, str] = {}
        self._expanded = 0
        for declaration in declarations:
            if definition := _DEFINITION.fullmatch(declaration):
                self._entities[definition[1]] = definition[2] or definition[3] or ""
            elif not re.match(r"<!ENTITY\s+%", declaration):
                raise BadInput("It declares an external XML entity, and those are never read.")
        for value in self._entities.values():
            if any(found["name"] in self._entities for found in re.finditer(_REFERENCE, value)):
                raise BadInput("It declares XML entities within entities, and those are never expanded.")

    def __call__(self, found: re.Match[str]) -> str:
        if number := found["number"]:
            code = int(number[1:], 16) if number[0] in "xX" else int(number)
            if 0x80 <= code <= 0x9F:
                return _windows(code)
            return f"&#{code};" if code <= 0x10FFFF and not _FORBIDDEN.match(chr(code)) else ""
        if (name := found["name"]) in self._entities:
            self._expanded += len(self._entities[name])
            if self._expanded > MAX_ENTITY_CHARACTERS:
                raise BadInput(
                    f"Its XML entities expand past the limit of {MAX_ENTITY_CHARACTERS:,} characters."
                )
            return re.sub(_REFERENCE, self, self._entities[name]).replace("<", "&lt;")
        if name:
            return "".join(f"&#{ord(letter)};" for letter in html5.get(f"{name};", f"&{name};"))
        return {"&": "&amp;", "<": "&lt;"}.get(found[0], found[0])


def local_name(element: Element) -> str:
    """The tag in lower case, without namespace or prefix."""
    return str(element.tag).rpartition("}")[2].rpartition(":")[2].lower()
