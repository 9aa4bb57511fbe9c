"""The names of one article, as it writes them, with the tagger's slips put right where the article can."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE
from newsweave.extraction.tagged import TaggedSentence
from newsweave.languages.english.around_names import (
    AFTER_TITLE,
    OPENS_WITH_ENDING,
    OWN_ENDING,
    POSSESSIVE_ENDINGS,
    ROYAL_TITLES,
    STORM,
    STORM_REACH,
    VERSUS,
)
from newsweave.names import Words
from newsweave.records import Role


@dataclass(eq=False)
class Form:
    """One way in which the article writes a name, with everywhere it does."""

    kind: str
    key: Words
    uses: list["Use"] = field(default_factory=list)
    name: str = ""

    @property
    def id(self) -> str:
        return names.id_of(self.kind, self.key)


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
    role: Role = Role.SUBJECT
    meant: Form = field(init=False)


def read_uses(sentences: list[TaggedSentence]) -> list[Use]:
    """The names in reading order, each meaning its own form."""
    uses: list[Use] = []
    for number, sentence in enumerate(sentences):
        for span in sentence.spans:
            start, end = names.trim(sentence.text, span.start, span.end, span.type)
            text = " ".join(sentence.text[start:end].split())
            if names.words(text):
                uses.append(Use(len(uses), number, sentence.start is None, start, end, text, span.type))
    _agree_on_types([use for use in uses if use.kind in (PERSON, ORG, PLACE)])
    _restore_endings(uses, sentences)
    things = {
        use.text for use in uses if use.kind == PERSON and _is_nobody(use, sentences[use.sentence].text)
    }
    uses = [use for use in uses if use.kind != PERSON or use.text not in things]
    _gather(uses)
    return uses


def _agree_on_types(uses: list[Use]) -> None:
    """Give a stray tag the type that the same name usually has in this article."""
    own: defaultdict[Words, Counter[str]] = defaultdict(Counter)
    for use in uses:
        own[names.words(use.text)][use.kind] += 1 if use.headline else 2
    votes = {name: count.copy() for name, count in own.items()}
    surnames = {name[-1] for name, count in own.items() if len(name) > 1 and count[PERSON] > count[ORG]}
    # A full name and its short form speak for each other, unless side by side: "Ada Vance founded Vance".
    written = {(use.sentence, names.words(use.text)) for use in uses}
    for name, kind, sentence in {(names.words(use.text), use.kind, use.sentence) for use in uses}:
        part = name[-1:] if kind == PERSON else name[:1]
        if len(name) > 1 and kind != PLACE and part in own and (sentence, part) not in written:
            # Teams and banks are named after places, which remain places.
            votes[part][kind] = own[part][kind] + (1 if own[part][PLACE] else 3)
        if len(name) == 2 and kind == ORG and name[-1] not in surnames and (last := own.get(name[-1:])):
            votes[name][PERSON] = own[name][PERSON] + last[PERSON] - last[ORG]
    for use in uses:
        count = votes[names.words(use.text)]
        usual = max(sorted(count), key=count.__getitem__)
        if count[usual] > count[use.kind]:
            use.kind = usual


def _restore_endings(uses: list[Use], sentences: list[TaggedSentence]) -> None:
    """The tagger cuts every "'s", also from an organisation that is never written without it."""
    followed = defaultdict(list)
    for use in uses:
        if use.kind == ORG:
            followed[use.text.lower()].append((use, sentences[use.sentence].text))
    openings = {match[1] for name in followed if (match := OPENS_WITH_ENDING.match(name))}
    for name, places in followed.items():
        own = name in openings or any(OWN_ENDING.match(text, use.end) for use, text in places)
        if own and all(text.startswith(POSSESSIVE_ENDINGS, use.end) for use, text in places):
            for use, text in places:
                use.text, use.end = use.text + text[use.end : use.end + 2], use.end + 2


def _is_nobody(use: Use, text: str) -> bool:
    """Whether one word that is tagged as a person is a title, a storm or a lawsuit."""
    if " " in use.text:
        return False
    if use.text in ROYAL_TITLES:
        return AFTER_TITLE.match(text, use.end) is not None
    before = text[max(0, use.start - STORM_REACH) : use.start]
    return text.startswith(VERSUS, use.end) or before.endswith(VERSUS) or bool(STORM.search(before))


def _gather(uses: list[Use]) -> None:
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


def _fitness_for_display(use: Use) -> tuple[bool, ...]:
    plain = use.text == names.without_possessive(use.text)
    return plain, not use.headline, not use.text.isupper(), names.is_company(use.text)
