"""Which of an article's names mean the same entity: "Ms Vance" is Ada Vance, "KRB" is Kestrel River Bank."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.language import names
from newsweave.language.names import Words, vocabulary
from newsweave.language.tagged import TaggedSentence

# Alone, these name nobody unless the article has said which one it means.
_COMMON_NOUNS = vocabulary(
    """academy administration agency association authority bank board bureau center centre chamber city club
    college commission committee company corp corporation council county court department exchange federation
    foundation fund government group hospital inc institute ltd co plc ministry office organisation
    organization party school service society state union university"""
)
# These turn a name into that of another body: the Senate is not the Senate Finance Committee.
_OFFSHOOTS = vocabulary(
    """academy administration arena association bureau campaign caucus center centre commission committee
    council department division foundation fund institute library museum office school stadium studios
    subcommittee union"""
)
# Bodies that go by one word even beside a longer name that contains it, such as the White House.
_CHAMBERS = vocabulary("house senate congress parliament")
_BRACKET = re.compile(r"\.?[\s,]*[(<\[]\s*[\"“]?")
# Bounds the work on a page that lists thousands of similar names.
_MAX_CANDIDATES = 50


@dataclass(eq=False)
class Form:
    """One way in which the article writes a name, with everywhere it does."""

    kind: str
    key: Words
    uses: list["Use"] = field(default_factory=list)
    name: str = ""

    @property
    def first(self) -> int:
        """The place of its first use in the body. A headline uses short forms before they are explained."""
        return next((use.order for use in self.uses if not use.headline), self.uses[0].order)

    @property
    def id(self) -> str:
        return f"{self.kind}:{'-'.join(self.key)}"


@dataclass(eq=False)
class Use:
    """One name in one sentence. `meant` is the fullest form of the entity that it stands for."""

    order: int
    sentence: int
    headline: bool
    start: int
    end: int
    text: str
    kind: str
    meant: Form = field(init=False)


def resolve(sentences: list[TaggedSentence]) -> list[Use]:
    """The article's names in reading order, each with the entity meant."""
    uses = _read(sentences)
    _agree_on_types(uses)
    forms = _gather(uses)
    containing = defaultdict(list)
    for form in forms:
        for word in {*form.key, *(names.acronyms(form.name) if form.kind in (ORG, PLACE) else ())}:
            containing[word].append(form)
    defined = _definitions(uses, sentences)
    # Longest first, so that a short form inherits what a longer one has already been found to mean.
    for form in sorted(forms, key=lambda form: (-len(form.key), -len(form.id))):
        nearby = containing[form.key[-1 if form.kind == PERSON else 0]][:_MAX_CANDIDATES]
        fuller = [defined[form]] if form in defined else [full for full in nearby if _shortens(form, full)]
        if fuller:
            _assign(form, fuller)
    return [use for use in uses if not _names_nobody(use.meant)]


def _read(sentences: list[TaggedSentence]) -> list[Use]:
    uses: list[Use] = []
    for number, sentence in enumerate(sentences):
        for span in sentence.spans:
            start, end = names.trim(sentence.text, span.start, span.end, span.type)
            text = " ".join(sentence.text[start:end].split())
            if names.words(text):
                uses.append(Use(len(uses), number, sentence.start is None, start, end, text, span.type))
    return uses


def _agree_on_types(uses: list[Use]) -> None:
    """Give a stray tag the type that the same name usually has in this article."""
    tagged = [use for use in uses if use.kind in (PERSON, ORG, PLACE)]
    votes: defaultdict[Words, Counter[str]] = defaultdict(Counter)
    for use in tagged:
        votes[names.words(use.text)][use.kind] += 1 if use.headline else 2
    # A full name speaks for its parts, unless they stand beside it: "Ada Vance founded Vance".
    beside = {(use.sentence, names.words(use.text)) for use in tagged}
    parts = set()
    for use in tagged:
        name = names.words(use.text)
        if len(name) > 1 and use.kind != PLACE:
            part = name[-1:] if use.kind == PERSON else name[:1]
            if part in votes and (use.sentence, part) not in beside:
                parts.add((part, use.kind))
    for part, kind in parts:
        # Teams and banks are named after places, which remain places.
        votes[part][kind] += 1 if votes[part][PLACE] else 3
    for use in tagged:
        count = votes[names.words(use.text)]
        usual = max(sorted(count), key=count.__getitem__)
        if count[usual] > count[use.kind]:
            use.kind = usual


def _gather(uses: list[Use]) -> list[Form]:
    written = {(use.kind, names.key(use.text, use.kind)) for use in uses}
    forms: dict[tuple[str, Words], Form] = {}
    for use in uses:
        key = names.key(use.text, use.kind)
        if use.kind == ORG and (ORG, bare := names.key(names.without_possessive(use.text), ORG)) in written:
            key = bare
        use.meant = forms.setdefault((use.kind, key), Form(use.kind, key))
        use.meant.uses.append(use)
    for form in forms.values():
        form.name = max(form.uses, key=_fitness_for_display).text
    return list(forms.values())


def _fitness_for_display(use: Use) -> tuple[bool, ...]:
    plain = use.text == names.without_possessive(use.text)
    return plain, not use.headline, not use.text.isupper(), names.is_company(use.text)


def _definitions(uses: list[Use], sentences: list[TaggedSentence]) -> dict[Form, Form]:
    """Short forms and tickers that follow their name in brackets."""
    defined = {}
    for full, short in zip(uses, uses[1:], strict=False):
        if full.sentence != short.sentence or full.kind != ORG or short.kind not in (PERSON, ORG, PLACE):
            continue
        letters, source = "".join(short.meant.key[:1]), "".join(names.words(full.text))
        if (
            _BRACKET.fullmatch(sentences[full.sentence].text, full.end, short.start)
            and (len(short.meant.key) == 1 or short.text.isupper())
            and len(short.text) < len(full.text)
            and (names.is_drawn_from(letters, source) or letters in names.acronyms(full.text))
            and short.meant is not full.meant
            and full.meant not in defined
        ):
            defined[short.meant] = full.meant
    return defined


def _shortens(short: Form, full: Form) -> bool:
    if short is full or short.kind != full.kind:
        return False
    if short.kind == PERSON:
        return _shortens_person(short.key, full.key)
    if short.kind not in (ORG, PLACE):
        return False
    if names.is_acronym(short.name) and short.key[0] in names.acronyms(full.name):
        return True
    return short.kind == ORG and full.first < short.first and _shortens_organisation(short, full)


def _shortens_person(short: Words, full: Words) -> bool:
    name, _ = names.split_generation(full)
    return (
        names.ends_with(name, short)
        or names.ends_with(full, short)
        or (len(short) == 1 and names.starts_with(name, short))
        or names.abbreviates_person(short, full)
    )


def _shortens_organisation(short: Form, full: Form) -> bool:
    if names.is_company(short.name) or (len(short.key) == 1 and short.key[0] in _CHAMBERS):
        return False
    if names.starts_with(full.key, short.key):
        generic = short.key[-1] in _COMMON_NOUNS and len(short.key) == 1
        return generic or names.is_company(full.name) or _OFFSHOOTS.isdisjoint(full.key[len(short.key) :])
    return names.ends_with(full.key, short.key) and full.key[-len(short.key) - 1] not in ("of", "for")


def _assign(short: Form, fuller: list[Form]) -> None:
    """Point each use of a short form at the entity meant, where the article leaves no real doubt."""
    if short.kind == PERSON and len(short.key) == 1:
        # News calls people by their surnames: "James" is Ada James before it is James Vance.
        fuller = [full for full in fuller if full.key[0] != short.key[0]] or fuller
    named = sorted((use for full in fuller for use in full.uses), key=lambda use: use.order)
    if len({use.meant for use in named}) == 1:
        for use in short.uses:
            use.meant = named[0].meant
        return
    owner, position, introduced = None, 0, set()
    for use in short.uses:
        while position < len(named) and named[position].order < use.order:
            introduced.add(named[position].meant)
            position += 1
        latest = named[max(position - 1, 0)]
        if len(introduced) == 1:
            owner = latest.meant
        if latest.sentence == use.sentence and len(introduced) > 1 and owner in (None, latest.meant):
            continue
        # Whoever had the short form to themselves keeps it, except just after a rival was named.
        if owner is None or owner is latest.meant:
            use.meant = latest.meant
        elif use.sentence - latest.sentence > 1:
            use.meant = owner


def _names_nobody(form: Form) -> bool:
    if form.kind == PERSON:
        return names.is_title(form.key) or (len(form.key) == 1 and len(form.key[0]) == 1)
    generic = len(form.key) == 1 and form.key[0] in _COMMON_NOUNS and not names.is_company(form.name)
    return generic and form.kind in (ORG, PLACE)
