import pytest

from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.text.casing import as_prose

RANKS = {word: rank for rank, word in enumerate(["bank", "quit", "Bank", "Rose", "rose", "talks", "chief"])}
BODY = "The bank said that Kestrel Bank, a bank in Orla, had hired McVance from the KRB."


@pytest.mark.parametrize(
    ("headline", "prose"),
    [
        ("MCVANCE QUITS KESTREL BANK <KBNK> FOR KRB", "McVance quits Kestrel Bank <KBNK> for KRB"),
        ("ORLA'S BANK CHIEF IN U.S. TALKS", "Orla's bank chief in U.S. talks"),
        ("ROSE AND ZORVATH IN 4TH TALKS", "Rose and Zorvath in 4th talks"),
        ("Bank Chief Quits Orla Talks", "Bank chief quits Orla talks"),
        ("Kestrel Bank chief quits", "Kestrel Bank chief quits"),
    ],
)
def test_a_headline_gets_the_case_of_prose(headline, prose):
    article = [TaggedSentence(headline, None, []), TaggedSentence(BODY, 0, [])]
    assert as_prose(article, RANKS) == [prose, BODY]


def test_a_list_of_names_in_the_body_is_left_alone():
    names = "Vance, Reed, Bank, Chief, Rose"
    assert as_prose([TaggedSentence(names, 0, [])], RANKS) == [names]


def test_letters_that_change_length_with_their_case_keep_every_offset():
    headline = "İZMİR STRAẞE ǄEP TALKS"
    (prose,) = as_prose([TaggedSentence(headline, None, [])], {})
    assert prose.index("talks") == headline.index("TALKS")
