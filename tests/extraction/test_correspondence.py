from newsweave.extraction.recording import make_record
from newsweave.intake.completion import complete
from newsweave.records import Article, Correspondent, Role
from newsweave.rules import Rules
from tests.support.copies import STORY
from tests.support.tagging import recorded, tagged

ADA = Correspondent("Ada Vance", "ada@kestrel.example")
STEVEN = Correspondent("Steven J Orr", "sorr@tern.example")
CROWD = tuple(Correspondent("", f"reader{number}@tern.example") for number in range(40))


def counted(*sentences, **fields):
    return Rules().resolve(recorded(*sentences, **fields))


def test_a_message_ties_its_sender_to_its_recipient_in_readable_lines():
    record = counted("Noted.", sender=ADA, recipients=(STEVEN,), published=983780580)
    assert [sentence.text for sentence in record.sentences] == [
        "Ada Vance wrote on 2001-03-05 08:23 UTC to Steven J Orr.",
        "Ada Vance wrote on 2001-03-05 08:23 UTC to Steven J Orr personally.",
    ]
    line = record.sentences[0]
    assert [line.text[each.start : each.end] for each in line.mentions] == ["Ada Vance", "Steven J Orr"]
    assert record.pairs() == {("person:ada-vance", "person:steven-j-orr"): 2}
    assert record.names["person:ada-vance"] == ["Ada Vance", "ada@kestrel.example"]


def test_many_recipients_are_tied_weakly_and_not_to_each_other():
    pairs = counted("Noted.", sender=ADA, recipients=(*CROWD, ADA)).pairs()
    assert list(pairs.values()) == [1] * 40
    assert {first for first, _ in pairs} == {"person:ada-vance"}


def test_a_first_name_means_the_correspondent_and_no_stranger():
    record = recorded("[Steve], ask [Ken] and [Quillon] at [org:Kestrel].", sender=ADA, recipients=(STEVEN,))
    assert record.sentences[0].entities() == ["person:steven-j-orr", "person:quillon", "org:kestrel"]


def test_a_clipped_first_name_means_the_correspondent():
    record = recorded("[Quil] knows.", sender=ADA, recipients=(Correspondent("Quillon Orr"),))
    assert record.sentences[0].entities() == ["person:quillon-orr"]


def test_mailboxes_without_a_full_name_and_those_of_bodies():
    recipients = (
        Correspondent("Julie", "j@tern.example"),
        Correspondent("Tern Press Office", "p@tern.example"),
    )
    assert counted("Noted.", recipients=recipients).names == {
        "person:j-tern-example": ["j@tern.example"],
        "org:tern-press-office": ["Tern Press Office", "p@tern.example"],
    }


def test_the_subject_of_a_reply_does_not_count_again():
    record = make_record(
        Article(title="Re: Kestrel sues Tern", text="", sender=ADA),
        [tagged("Re: [org:Kestrel] sues [org:Tern]", None)],
    )
    assert {mention.role for mention in record.sentences[0].mentions} == {Role.CREDIT}


def test_a_message_is_a_copy_only_between_the_same_people():
    def version(text, recipient, published):
        article = complete(Article(text=text, sender=ADA, recipients=(recipient,), published=published), 2e9)
        return article.digest, article.sketch

    assert version(STORY, STEVEN, 1.0) == version(STORY, STEVEN, 3601.0) != version(STORY, CROWD[0], 1.0)
    assert version("Thanks", STEVEN, 1.0) != version("Thanks", STEVEN, 90_000.0)
