"""From a message to an article."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator
from email.message import Message
from itertools import islice

from newsweave.errors import BadInput
from newsweave.files.items import Note
from newsweave.files.mail import addresses, closings, mime, quotations
from newsweave.intake.completion import LIMITS, MOST_RECIPIENTS
from newsweave.languages.english import mail
from newsweave.records import Article, Correspondent

# The text of an attached file, from its name and content. Raises `BadInput`.
ReadAttachment = Callable[[str, bytes], str]

_WITHOUT_TEXT = re.compile(
    r"image/|audio/|video/|font/|message/(?!rfc822)|text/(?:calendar|css|(?:x-)?vcard|rfc822-headers)"
    r"|application/(?:ics|(?:x-)?p(?:gp|kcs7)-(?:signature|keys)|applefile)"
)
_ENCRYPTED = re.compile(r"application/(?:pgp-encrypted|(?:x-)?pkcs7-mime)")
_ENCRYPTED_TEXT = "-----BEGIN PGP MESSAGE-----"
_LINK = re.compile(r"[ \t]?[<\[(] ?(?:https?://|mailto:)[^\s<>\[\]()]++ ?[>\])]")
_AROUND_ID = re.compile(r"[<> ]|\([^()]*\)")
_NOT_A_LETTER = re.compile(r"[\W_]+")


class Repeats:
    """What one reading has met, so that a signature or a forwarded text counts the first time only."""

    def __init__(self) -> None:
        self._first_in: dict[str, str] = {}
        # By the id of each message to a list, for those that answer it.
        self.posters: dict[str, Correspondent] = {}

    def unless_met(self, text: str, message: str) -> str:
        """A second copy of a message keeps its text, or it would not be known for a copy."""
        return text if self._first_in.setdefault(_fingerprint(text), message) == message else ""


class MessageReader:
    def __init__(self, repeats: Repeats, read_attachment: ReadAttachment) -> None:
        self._repeats = repeats
        self._read_attachment = read_attachment
        self._notes: list[Note] = []

    def read(self, content: bytes) -> tuple[Article, list[Note]]:
        """Raises `BadInput`."""
        self._notes = []
        message = mime.parse(content)
        sender = next(iter(_people(message, "From") or _people(message, "Sender")), None)
        recipients = [who for field in ("To", "Cc", "Bcc") for who in _people(message, field)]
        article = Article(
            id=_id(message, "Message-ID"),
            title=mime.header(message, "Subject")[: LIMITS["title"]],
            text="",
            published=mime.sent(message),
        )
        if sender and _is_newsletter(message):
            article.source = _outlet(message, sender)
        elif sender or recipients:
            article.source = sender.address.partition("@")[2] if sender else ""
            article.sender, article.recipients = sender, self._distinct(recipients, message)
            self._follow_thread(article, message)
        own, *passed_on = self._texts(message, 0)
        everyone = sorted(who.address or who.name for who in [*filter(None, [sender]), *recipients])
        identity = _fingerprint(f"{article.title} {everyone} {own}")
        article.text = self._text(own, passed_on, identity)
        # Some programs give every message the same id, and each would then replace the last.
        version = _fingerprint(f"{identity} {article.published}")
        if not article.id or not self._repeats.unless_met(f"id {article.id.encode().hex()}", version):
            article.id = version
        if not article.text and article.recipients:
            article.title = article.title or mail.NO_SUBJECT
        return article, self._notes

    def _distinct(self, recipients: list[Correspondent], message: Message) -> tuple[Correspondent, ...]:
        """Each once, under the first name given. The address of a discussion list is nobody."""
        the_list = re.findall(r"mailto:([^>?]+)", mime.raw_header(message, "List-Post").lower())
        distinct: dict[str, Correspondent] = {}
        for who in recipients:
            if who.address not in the_list:
                distinct.setdefault(who.address or who.name, who)
        if len(distinct) > MOST_RECIPIENTS:
            self._notes.append(Note(f"Only the first {MOST_RECIPIENTS:,} recipients of a message are read."))
        return tuple(distinct.values())[:MOST_RECIPIENTS]

    def _follow_thread(self, article: Article, message: Message) -> None:
        """A posting to a list names no recipient, and so is written to whomever it answers."""
        posters = self._repeats.posters
        if article.sender and article.id and (not article.recipients or "List-Post" in message):
            posters[article.id] = article.sender
        if not article.recipients and (answered := posters.get(_id(message, "In-Reply-To"))):
            article.recipients = (answered,)

    def _text(self, own: str, passed_on: list[str], identity: str) -> str:
        self._repeats.unless_met(own, identity)
        texts = [own, *(self._repeats.unless_met(text, identity) for text in passed_on)]
        text = "\n\n".join(dict.fromkeys(filter(None, texts)))
        if len(text) > (limit := LIMITS["text"]):
            self._notes.append(Note(f"A message and its attachments are read up to {limit:,} characters."))
            return text[:limit].rpartition("\n")[0] or text[:limit]
        return text

    def _texts(self, message: Message, depth: int) -> Iterator[str]:
        """The sender's own words, then each text that came with them."""
        parts = list(islice(mime.leaves(message, depth), mime.MAX_PARTS + 1))
        if len(parts) > mime.MAX_PARTS:
            raise BadInput(f"The message has more than the limit of {mime.MAX_PARTS:,} parts.")
        body = "\n\n".join(mime.text_of(part) for part in parts if mime.is_body(part))
        body = _LINK.sub("", body[: 4 * LIMITS["text"]])
        if _ENCRYPTED_TEXT in body:
            self._notes.append(Note("The encrypted text of a message is left out."))
        if _is_newsletter(message):
            # What a newsletter sets off as a quotation is part of its story.
            yield closings.without_notices(re.sub(r"(?m)^> ?", "", body)).strip()
        else:
            own, forwarded = quotations.part(body, is_reply=_is_reply(message))
            author = next(iter(_people(message, "From")), Correspondent())
            words, signature = self._signed(closings.without_notices(own), author)
            yield words
            yield signature
            yield from closings.part_signature(closings.without_notices(forwarded), "")
        for part in parts:
            if not mime.is_body(part):
                yield from self._attached(part, depth)

    def _signed(self, text: str, author: Correspondent) -> tuple[str, str]:
        """The words and the signature, less what the author's firm has put under other words before."""
        firm, this = author.address.partition("@")[2], _fingerprint(text)
        text = closings.without_usual_ending(
            text, lambda paragraph: not self._repeats.unless_met(f"ending {firm} {paragraph}", this)
        )
        return closings.part_signature(text, author.name)

    def _attached(self, part: Message, depth: int) -> Iterator[str]:
        kind, name = part.get_content_type(), mime.file_name(part)
        try:
            if _ENCRYPTED.match(kind):
                raise BadInput("It is encrypted.")
            if _WITHOUT_TEXT.match(kind):
                return
            if part.is_multipart():
                for enclosed in mime.inner(part):
                    yield from self._texts(enclosed, depth + 1)
            elif kind.startswith("text/") and not mime.content(part).startswith(b"{\\rtf"):
                yield mime.text_of(part).strip()
            else:
                yield self._read_attachment(name, mime.content(part))
        except BadInput as error:
            self._notes.append(Note(f'The attachment "{name or kind}" is left out. {error}'))


def _fingerprint(text: str) -> str:
    """The same however the text was wrapped or quoted."""
    letters = _NOT_A_LETTER.sub("", unicodedata.normalize("NFC", text))
    return hashlib.blake2b(letters.casefold().encode(), digest_size=8).hexdigest()


def _people(message: Message, field: str) -> list[Correspondent]:
    addressed, shown = (
        addresses.correspondents(mime.raw_header(message, name), mime.decoded_words)
        for name in (field, f"X-{field}")
    )
    return addresses.with_names(addressed, shown)


def _id(message: Message, field: str) -> str:
    return _AROUND_ID.sub("", mime.raw_header(message, field))[: LIMITS["id"]]


def _is_reply(message: Message) -> bool:
    """Programs also name the earlier message when they forward it, and newsletters name their own post."""
    subject = mime.header(message, "Subject")
    threaded = "In-Reply-To" in message and "List-Unsubscribe" not in message
    return bool(mail.REPLY_SUBJECT.match(subject) or (threaded and not mail.FORWARD_SUBJECT.match(subject)))


def _is_newsletter(message: Message) -> bool:
    """Sent to a list that its readers cannot write to (RFC 2369), and no answer to anybody."""
    bulk = "List-Unsubscribe" in message or "List-Id" in message or message["Precedence"] == "bulk"
    discussed = "mailto:" in mime.raw_header(message, "List-Post").lower() or _is_reply(message)
    return bulk and not discussed


def _outlet(message: Message, sender: Correspondent) -> str:
    """The sender's name as it is written, since an outlet's is not turned round."""
    written = mime.header(message, "From").rpartition("<")[0].strip('" ')
    return (written or sender.address.partition("@")[2])[: LIMITS["source"]]
