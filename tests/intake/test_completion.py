import pytest

from newsweave.intake.completion import LIMITS, complete
from newsweave.records import Article, decode, encode
from tests.support.copies import STORY

NOW = 1_700_000_000.0


def test_the_recipes_never_change():
    """Stored data sets depend on them."""
    article = complete(Article(title="Vance quits", text=STORY), NOW)
    assert (article.id, article.digest) == ("b9d97244992d2229", "804f14b91b3b954f0a124436")
    assert (article.sketch[:9].hex(), article.sketch[-5:].hex()) == ("300086750c021ff053", "7b41ad5800")
    assert (
        complete(Article(text="x", url="https://www.example.org/a/?utm_source=x"), NOW).id
        == "94584207f807e901"
    )
    assert complete(Article(id="mine", text="x", url="https://example.org/a"), NOW).id == "mine"


@pytest.mark.parametrize(
    ("given", "expected"),
    [(NOW + 60, NOW), (NOW - 60, NOW - 60), (None, None), (float("nan"), None), (-1e30, None)],
)
def test_published_is_never_after_the_fetch(given, expected):
    assert complete(Article(text="x", published=given), NOW).published == expected


def test_text_gets_one_form_that_can_be_sent():
    article = complete(
        Article(text=" Zoe\u0308\xa0Mar\xadchetti \r\n\x1b[1mleft\x00\ud83d. ", title="A\n b"), NOW
    )
    assert (article.title, article.text) == ("A b", "Zoë Marchetti\nleft.")
    assert decode(encode(article), Article) == article


def test_leftover_entities_become_characters():
    text = "Zo&#235; and Jos&amp;eacute; of R&D; see ?a=1&copy=2"
    assert complete(Article(text=text), NOW).text == "Zoë and José of R&D; see ?a=1&copy=2"


def test_the_longest_article_fits_a_kafka_record():
    article = Article(**{field: "\U0001d11e" * limit for field, limit in LIMITS.items()})
    assert len(encode(complete(article, NOW))) < 2**20
