"""Who wrote to whom, as sentences of a record, so that a message is counted as any article is.

Each recipient gets a line with the sender alone, so recipients are not tied to each other. A message to a few
people gets a second line for each, so it ties them twice as strongly as a circular does. Last come
the cards, which count for nothing, and tell `identity.addresses` which name had which address.
"""

from string import Formatter

from newsweave import names
from newsweave.display import moment
from newsweave.entities import MAILBOX, ORG, PERSON
from newsweave.extraction.uses import Form, Use
from newsweave.languages.english import mail
from newsweave.languages.english.given_names import is_given_name
from newsweave.languages.english.names import LEGAL_FORMS
from newsweave.records import Article, Correspondent, Mention, Role, Sentence

_FEW = 5


class Correspondence:
    """The sender and the recipients of one article. News has none, and is left as it is."""

    def __init__(self, article: Article) -> None:
        self._article = article
        everyone = filter(None, [article.sender, *article.recipients])
        self._forms = {who: form for who in everyone if (form := _form(who)).key}
        self._mailboxes = {
            who: Form(MAILBOX, key, name=who.address)
            for who in self._forms
            if (key := names.words(who.address))
        }

    def identify(self, uses: list[Use]) -> list[Use]:
        """Point "Steve" at the Steven Orr who was written to. Any other bare first name is left out: mail
        calls everybody so, and it would join all who share it."""
        if not self._forms:
            return uses
        people = list({form.id: form for form in self._forms.values() if form.kind == PERSON}.values())
        repeats_subject = mail.REPLY_SUBJECT.match(self._article.title)
        for use in uses:
            if use.headline and repeats_subject:
                use.role = Role.CREDIT
            if use.meant.kind == PERSON:
                meant = [form for form in people if _may_mean(use.meant.key, form.key)]
                use.meant = meant[0] if len(meant) == 1 else use.meant
        return [use for use in uses if not _is_first_name(use.meant)]

    def sentences(self, time: float, terms: list[str]) -> list[Sentence]:
        cards = (
            _line("{who} <{mailbox}>", [], Role.CREDIT, who=self._forms[who], mailbox=mailbox)
            for who, mailbox in self._mailboxes.items()
        )
        return [*self._header(time, terms), *cards]

    def _header(self, time: float, terms: list[str]) -> list[Sentence]:
        """The time, close to both names, keeps a frequent pair's lines from passing for boilerplate."""
        sender = self._forms.get(self._article.sender) if self._article.sender else None
        others = {form.id: form for form in self._forms.values() if not sender or form.id != sender.id}
        wordings = [mail.SENT_BY_NOBODY] if not sender else [mail.SENT]
        if sender and len(others) <= _FEW:
            wordings.append(mail.SENT_PERSONALLY)
        when = moment(time)[:16].replace("T", " ") + " UTC" if self._forms else ""
        if sender and not others:
            return [_line(mail.SENT_TO_NOBODY, terms, sender=sender, time=when)]
        among = mail.OTHERS.format(count=len(others)) if len(others) > 1 else ""
        return [
            _line(wording, terms, sender=sender or "", recipient=recipient, others=among, time=when)
            for recipient in others.values()
            for wording in wordings
        ]

    def add_names(self, known: dict[str, list[str]]) -> None:
        """Enter each correspondent's name, with the address as an alias."""
        for who, form in self._forms.items():
            spellings = [form.name, *known.get(form.id, ()), who.address]
            known[form.id] = list(dict.fromkeys(filter(None, spellings)))
        known |= {mailbox.id: [mailbox.name] for mailbox in self._mailboxes.values()}


def _form(who: Correspondent) -> Form:
    words = names.words(who.name)
    # One word is no name to know a person by, except in scripts that write a whole name without a space.
    if not words or (len(words) == 1 and who.address and who.name.lower() != who.name.upper()):
        return Form(PERSON, names.words(who.address), name=who.address)
    kind = ORG if words[-1] in LEGAL_FORMS or not mail.BODIES.isdisjoint(words) else PERSON
    start, end = names.trim(who.name, 0, len(who.name), kind)
    return Form(kind, names.key(who.name[start:end], kind), name=who.name[start:end])


def _may_mean(written: names.Words, full: names.Words) -> bool:
    if written == full or names.abbreviates_person(written, full):
        return True
    name, _ = names.split_generation(full)
    first = written[0] == name[0] or names.is_nickname(written[0], name[0])
    if len(written) > 1:
        return first and written[1:] == name[-1:]
    clipped = len(name) > 1 and len(written[0]) > 2 and name[0].startswith(written[0])
    return first or clipped or written[0] == name[-1]


def _is_first_name(form: Form) -> bool:
    return form.kind == PERSON and len(form.key) == 1 and is_given_name(form.key[0])


def _line(wording: str, terms: list[str], role: Role = Role.SUBJECT, **parts: Form | str) -> Sentence:
    text, mentions = "", []
    for literal, field, _, _ in Formatter().parse(wording):
        text += literal
        part = parts[field] if field else ""
        if isinstance(part, Form):
            mentions.append(Mention(part.id, len(text), len(text) + len(part.name), role))
        text += part.name if isinstance(part, Form) else part
    return Sentence(text, mentions, terms)
