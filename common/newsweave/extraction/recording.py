"""Turning an article's tagged sentences into its record."""

from collections import Counter, defaultdict

from newsweave.extraction.correspondence import Correspondence
from newsweave.extraction.credits.attribution import mark_attributions
from newsweave.extraction.credits.lines import mark_credit_lines
from newsweave.extraction.short_forms import resolve_short_forms
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.text.terms import terms
from newsweave.extraction.uses import Use, read_uses
from newsweave.languages.english.credits import CONTACTS
from newsweave.names import words
from newsweave.records import Article, Mention, Record, Role, Sentence

_SENTENCE_TERMS = 16
_ARTICLE_TERMS = 40
_HEADER_TERMS = 4


def make_record(article: Article, sentences: list[TaggedSentence]) -> Record:
    """The record of an article. It depends on nothing but that article."""
    uses = read_uses(sentences)
    mark_credit_lines(sentences, uses)
    uses = resolve_short_forms(sentences, uses)
    mark_attributions(article, sentences, uses)
    correspondence = Correspondence(article)
    uses = correspondence.identify(uses)
    mentions = defaultdict(list)
    for use in uses:
        mentions[use.sentence].append(Mention(use.meant.id, use.start, use.end, use.role))
    kept = []
    counts: Counter[str] = Counter()
    for number, sentence in enumerate(sentences):
        found = mentions.get(number, [])
        if CONTACTS.match(sentence.text):
            # Each name stands alone, so that it can be looked up and is tied to nobody.
            kept += [Sentence(sentence.text, [mention], []) for mention in found]
            continue
        context = terms(sentence)
        counts.update(context)
        if found:
            credits_only = all(mention.role is Role.CREDIT for mention in found)
            distinct = [] if credits_only else list(dict.fromkeys(context))
            kept.append(Sentence(sentence.text, found, distinct[:_SENTENCE_TERMS]))
    published = article.fetched if article.published is None else article.published
    kept += correspondence.sentences(published, [term for term, _ in counts.most_common(_HEADER_TERMS)])
    known = _names(uses)
    correspondence.add_names(known)
    return Record(
        id=article.id,
        title=article.title,
        url=article.url,
        source=article.source,
        published=published,
        fetched=article.fetched,
        digest=article.digest,
        sketch=article.sketch,
        names=known,
        sentences=kept,
        terms=dict(counts.most_common(_ARTICLE_TERMS)),
    )


def _names(uses: list[Use]) -> dict[str, list[str]]:
    """Each entity's full name, then every other wording of it."""
    wordings: dict[str, dict[tuple[str, ...], str]] = {}
    for use in uses:
        known = wordings.setdefault(use.meant.id, {words(use.meant.name): use.meant.name})
        known.setdefault(words(use.text), use.text)
    return {entity: list(known.values()) for entity, known in wordings.items()}
