"""Spares the model the names that it has tagged before.

Names recur, inside an article and across the stream. The model reads only a window around each run of
capitalised words that is new to the article and not settled in the stream.
"""

from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from newsweave.entities import PERSON
from newsweave.extraction.ner.runs import Outline, Run
from newsweave.extraction.tagged import Span

# The names inside a run, counted from its start. Empty for a run such as "Tuesday".
Verdict = tuple[Span, ...]
Key = tuple[str, bool]

# A run waits for the verdict on its first occurrence; in the last round nothing waits.
_ROUNDS = 3
_AGREEING = 2
_MOST_AGREEING = 8
_MOST_UNCHECKED = 32


@dataclass(slots=True)
class _Entry:
    verdict: Verdict | None
    streak: int = 0
    needed: int = _AGREEING
    # How many more articles may rely on the verdict before the model is asked again.
    credit: int = 0


class Verdicts:
    """What the model made of each run across articles. The least recently met are forgotten."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Key, _Entry] = OrderedDict()

    def recall(self, key: Key) -> Verdict | None:
        """The settled verdict. None if there is none, or if it is due to be checked."""
        entry = self._entries.get(key)
        if entry is None or not entry.credit:
            return None
        self._entries.move_to_end(key)
        entry.credit -= 1
        return entry.verdict

    def vote(self, key: Key, verdict: Verdict | None) -> None:
        """Each agreement puts the next check further off; each disagreement asks for a longer streak."""
        entry = self._entries.setdefault(key, _Entry(verdict))
        if verdict != entry.verdict:
            entry.verdict, entry.streak, entry.needed = verdict, 0, min(2 * entry.needed, _MOST_AGREEING)
        entry.streak += 1
        entry.credit = min(max(4 * (entry.streak - entry.needed + 1), 0), _MOST_UNCHECKED)
        self._entries.move_to_end(key)
        if len(self._entries) > self._capacity:
            self._entries.popitem(last=False)


class _Sentence:
    def __init__(self, text: str) -> None:
        self.outline = Outline(text)
        self.open = self.outline.runs
        self.spans: list[Span] = []

    def add(self, span: Span, *, overrule: bool) -> None:
        apart = [other for other in self.spans if other.end <= span.start or span.end <= other.start]
        if overrule or len(apart) == len(self.spans):
            self.spans = [*apart, span]


class _Article:
    """An article as it is being tagged, with the verdicts that hold inside it."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.sentences = [_Sentence(text) for text in texts]
        self.voted: set[Key] = set()
        self._verdicts: dict[Key, Verdict] = {}

    def recall(self, run: Run) -> Verdict | None:
        return self._verdicts.get((run.text, False), self._verdicts.get(_key(run)))

    def learn(self, run: Run, verdict: Verdict) -> None:
        self._verdicts.setdefault(_key(run), verdict)
        for span in verdict:
            name = run.text[span.start : span.end]
            forms = [name, name.split()[-1]] if span.type == PERSON else [name]
            for form in forms:
                self._verdicts.setdefault((form, False), (Span(0, len(form), span.type),))


class _Question(NamedTuple):
    article: _Article
    sentence: _Sentence
    runs: list[Run]
    start: int
    text: str


class NameMemory:
    """Tags as `model` would, nearly, at a fraction of its cost. What it finds depends on what it has seen."""

    def __init__(
        self, model: Callable[[list[str]], list[list[Span]]], *, runs: int = 100_000, windows: int = 20_000
    ) -> None:
        self._model = model
        self._verdicts = Verdicts(runs)
        self._windows: OrderedDict[str, list[Span]] = OrderedDict()
        self._most_windows = windows

    def tag(self, articles: Sequence[Sequence[str]]) -> list[list[list[Span]]]:
        """The names in each sentence of each article."""
        batch = [_Article(texts) for texts in articles]
        for remaining in reversed(range(_ROUNDS)):
            self._ask([q for article in batch for q in self._questions(article, patient=remaining > 0)])
        return [
            [sorted(sentence.spans, key=lambda span: span.start) for sentence in article.sentences]
            for article in batch
        ]

    def _questions(self, article: _Article, *, patient: bool) -> list[_Question]:
        """Settles the runs that are known, and asks about the first occurrence of each of the others."""
        questions = []
        awaited: set[str] = set()
        for sentence in article.sentences:
            runs, sentence.open, unknown = sentence.open, [], []
            for run in runs:
                if patient and run.text in awaited:
                    sentence.open.append(run)
                elif not self._settle(article, sentence, run):
                    unknown.append(run)
                    # Its last word may turn out to be a surname.
                    awaited.update((run.text, run.text.split()[-1]))
            for start, end in sentence.outline.windows(unknown) if unknown else ():
                inside = [run for run in unknown if start <= run.start < end]
                questions.append(
                    _Question(article, sentence, inside, start, sentence.outline.text[start:end])
                )
        return questions

    def _settle(self, article: _Article, sentence: _Sentence, run: Run) -> bool:
        verdict = article.recall(run)
        if verdict is None:
            verdict = self._verdicts.recall(_key(run))
            if verdict is None:
                return False
            article.learn(run, verdict)
        for span in verdict:
            sentence.add(_moved(span, run.start), overrule=False)
        return True

    def _ask(self, questions: list[_Question]) -> None:
        texts = list(dict.fromkeys(q.text for q in questions if q.text not in self._windows))
        fresh = dict(zip(texts, self._model(texts), strict=True))
        self._windows.update(fresh)
        for question in questions:
            self._windows.move_to_end(question.text)
            # A repeated sentence is no new evidence.
            self._take(
                question, self._windows[question.text], vote=fresh.pop(question.text, None) is not None
            )
        while len(self._windows) > self._most_windows:
            self._windows.popitem(last=False)

    def _take(self, question: _Question, answer: list[Span], *, vote: bool) -> None:
        article = question.article
        found = [_moved(span, question.start) for span in answer]
        for run in question.runs:
            spans = [span for span in found if span.start < run.end and run.start < span.end]
            for span in spans:
                question.sentence.add(span, overrule=True)
            # A name that reaches beyond its run says nothing about the run alone.
            verdict = None
            if all(run.start <= span.start and span.end <= run.end for span in spans):
                verdict = tuple(_moved(span, -run.start) for span in spans)
                article.learn(run, verdict)
            if vote and _key(run) not in article.voted:
                article.voted.add(_key(run))
                self._verdicts.vote(_key(run), verdict)


def _key(run: Run) -> Key:
    return run.text, run.opening


def _moved(span: Span, by: int) -> Span:
    return Span(span.start + by, span.end + by, span.type)
