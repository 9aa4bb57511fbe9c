"""The labelled NER sets as raw articles, and the F1 of an extractor on them."""

import re
from itertools import groupby

from newsweave.records import Article
from tests.support import needs

TYPES = {
    "PER": "person",
    "Person": "person",
    "ORG": "org",
    "Organization": "org",
    "LOC": "place",
    "Location": "place",
    "Facility": "place",
}
_JOINS_LEFT = re.compile(r"[,.;:!?%)\]”’/]|\.\.\.|['’](s|d|m|ll|re|ve)?|n['’]t")
_JOINS_RIGHT = re.compile(r"[(\[“‘$£€#/]")


def documents(name):
    """Each document as an `Article` of running text, with the set of its names as (start, end, type)."""
    parts = needs.data(f"ner/{name}.conll").read_text(encoding="utf-8").split("-DOCSTART-\tO\n")
    return [_document(f"{name}-{number}", part) for number, part in enumerate(parts) if part.strip()]


def found(sentences):
    """The names in an article's tagged sentences, in the form that `documents` gives them."""
    return {
        (sentence.start + span.start, sentence.start + span.end, span.type)
        for sentence in sentences
        if sentence.start is not None
        for span in sentence.spans
    }


def scores(truths, guesses):
    """Precision, recall and F1 over two lists of sets."""
    right = sum(len(truth & guess) for truth, guess in zip(truths, guesses, strict=True))
    true, guessed = sum(map(len, truths)), sum(map(len, guesses))
    return right / guessed, right / true, 2 * right / (true + guessed)


def _document(identifier, part):
    text, names = "", []
    for filled, lines in groupby(part.split("\n"), key=lambda line: bool(line.strip())):
        if not filled:
            continue
        words, tags = zip(*(line.rsplit("\t", 1) for line in lines), strict=True)
        # The sentence ends are for the product to find. Only a heading gets a line of its own.
        if text:
            text += " " if re.search(r"""[.!?]["'”’)]*$""", text[-4:]) else "\n\n"
        previous = "O"
        for word, tag, space in zip(words, tags, _spaces(words), strict=True):
            text += space + word
            if kind := TYPES.get(tag[2:]):
                continues = tag[0] == "I" and previous[2:] == tag[2:]
                names.append((names.pop()[0] if continues else len(text) - len(word), len(text), kind))
            previous = tag
    return Article(id=identifier, text=text), set(names)


def _spaces(words):
    """What came before each word before the text was tokenised, as nearly as can be told."""
    joined, quoting = True, False
    for position, word in enumerate(words):
        left, right = bool(_JOINS_LEFT.fullmatch(word)), bool(_JOINS_RIGHT.fullmatch(word))
        if word == '"':
            left, right, quoting = quoting, not quoting, not quoting
        elif word == "-" and 0 < position < len(words) - 1:
            left = right = words[position - 1][-1].isalnum() and words[position + 1][0].isalnum()
        yield "" if joined or left else " "
        joined = right
