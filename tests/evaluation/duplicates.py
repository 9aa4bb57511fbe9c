"""Copies caught and stories wrongly dropped, by submitting real news to a real store.

Copies are made here, from articles of two or more paragraphs: a new headline and address, a byline, and the
last paragraph cut short or left out. No corpus says which of its own articles are copies, so a drop counts as
wrong if an alignment of the words (difflib) finds under 70% of the dropped text in the one that was kept.
"""

import random
import re
from difflib import SequenceMatcher

from newsweave.files import read_articles
from newsweave.records import Article
from tests.support import needs
from tests.support.figures import Figure
from tests.support.loaded import empty_client

CORPORA = ("bbcsport", "us-news-2022", "johnsmith", "reuters21578")
SAMPLE = 1000
BYLINES = (
    "By Nora Quill\n\n",
    "By Nora Quill and Teo Marsh, Harbour Post staff. ",
    "Nora Quill, senior correspondent\nPublished 4 May at 09:12\n\n",
    "PORT ANSEL (Harbour Wire) - ",
    "From our own correspondent Nora Quill, who reports for the Harbour Post.\n\n",
)
NOTICE = re.compile(r"\b(?:QTR|QTLY|DIV|DIVIDEND|PAYOUT|YEAR|MTHS)\b")
NAME = re.compile(r"(?<=[a-z,] )[A-Z][a-z]+ [A-Z][a-z]+")


def measure():
    for corpus in CORPORA:
        read = read_articles([needs.data(f"news/{corpus}.jsonl.gz")])
        articles = [article for article in read if isinstance(article, Article)]
        with empty_client() as client:
            receipts = client.submit(articles)
            yield from _wrongly_dropped(corpus, articles, receipts)
            kept = [article for article, receipt in zip(articles, receipts, strict=True) if receipt.accepted]
            chance = random.Random(1)
            originals = [article for article in kept if "\n\n" in article.text.strip()]
            originals = chance.sample(originals, min(SAMPLE, len(originals)))
            copies = [_copy(article, chance) for article in originals]
            yield from _caught(corpus, copies, client.submit(copies))
            renamed = [_renamed(article) for article in originals if NAME.search(article.text)]
            yield _duplicates(f"{corpus}: dropped although one name differs", client.submit(renamed))
        with empty_client() as client:
            client.submit(copies)
            yield _duplicates(f"{corpus}: caught when the trimmed copy came first", client.submit(originals))


def _duplicates(name, receipts, **goal):
    count = sum(receipt.outcome == "duplicate" for receipt in receipts)
    return Figure(name, 100 * count / len(receipts), "%", detail=f"{count} of {len(receipts)}", **goal)


def _caught(corpus, copies, receipts):
    """What is left of a dividend notice names nobody, so with a new headline it may be any company's."""
    yield _duplicates(f"{corpus}: copies caught", receipts, at_least=95)
    worded = [receipt for copy, receipt in zip(copies, receipts, strict=True) if len(copy.text.split()) >= 50]
    yield _duplicates(f"{corpus}: copies of 50 words or more caught", worded)


def _copy(article, chance):
    body, _, last = article.text.strip().rpartition("\n\n")
    words = last.split()
    ending = " ".join(words[: chance.choice([0, len(words) // 2])])
    return Article(
        title=f"What it all means, part {chance.randrange(10**6)}",
        text=f"{chance.choice(BYLINES)}{body}\n\n{ending}",
        url=f"https://harbour.example/{article.id}",
    )


def _renamed(article):
    return Article(
        title=article.title, text=article.text.replace(NAME.search(article.text)[0], "Orla Penhale")
    )


def _wrongly_dropped(corpus, articles, receipts):
    by_id = {article.id: article for article in articles}
    pairs = zip(articles, receipts, strict=True)
    drops = [(article, by_id[receipt.id]) for article, receipt in pairs if receipt.outcome == "duplicate"]
    wrong = sum(_share_found(dropped, kept) < 0.7 for dropped, kept in drops)
    detail = f"{wrong} of {len(articles)}; {len(drops)} dropped in all"
    yield Figure(f"{corpus}: wrongly dropped", 100 * wrong / len(articles), "%", at_most=0.5, detail=detail)
    foreign = sum(receipt.outcome == "foreign" for receipt in receipts)
    yield Figure(f"{corpus}: taken for another language", 100 * foreign / len(articles), "%", at_most=0.1)
    if corpus == "reuters21578":
        notices = sum(bool(NOTICE.search(article.title)) for article in articles)
        wrong = sum(
            bool(NOTICE.search(dropped.title)) and _company(dropped) != _company(kept)
            for dropped, kept in drops
        )
        name = f"{corpus}: earnings notices dropped for another company's"
        yield Figure(name, 100 * wrong / notices, "%", at_most=0.5, detail=f"{wrong} of {notices}")


def _share_found(dropped, kept):
    words, others = (re.findall(r"\w+", (each.text or each.title).lower()) for each in (dropped, kept))
    if words == others:
        return 1
    blocks = SequenceMatcher(None, words, others, autojunk=False).get_matching_blocks()
    return sum(block.size for block in blocks) / len(words)


def _company(notice):
    """The headline's first two words."""
    return [word for word in re.findall(r"\w+", notice.title) if word not in ("CORRECTED", "RPT")][:2]
