import pytest

from newsweave.identity.learning import Learner
from newsweave.index.window import Index
from newsweave.records import Correspondent
from newsweave.rules import Rules
from tests.support.loaded import client_with, learned_from
from tests.support.tagging import recorded

BO = Correspondent("Bo Lind", "bo@tern.example")
BARE = "person:av-kestrel-example"


def mail(*senders, to=BO, text="Noted."):
    """A message from each. A sender is a name at the usual address, or a name and an address."""
    return [
        recorded(
            text,
            id=str(number),
            published=3600.0 * number,
            sender=Correspondent(*((sender, "av@kestrel.example") if isinstance(sender, str) else sender)),
            recipients=(to,),
        )
        for number, sender in enumerate(senders)
    ]


def test_a_bare_address_is_its_owner_however_seldom_she_is_named():
    with client_with(mail("Ada Vance", *[""] * 50)) as client:
        assert list(client.store.graph.edges()) == [("person:ada-vance", "person:bo-lind", 102)]
        found = client.store.names.find("AV@kestrel.example")
        assert client.store.names.entities([found])[0].name == "Ada Vance"


@pytest.mark.parametrize("other", ["A. Vance", "Vance Ada", "Ada Orr", "Zizzy Vance", "Ada Marie Vance"])
def test_two_names_at_one_address_are_one_person(other):
    aliases = learned_from(mail("Ada Vance", "Ada Vance", other, "")).aliases
    assert (len(aliases), set(aliases.values())) == (2, {"person:ada-vance"})


@pytest.mark.parametrize("other", ["Marta Quill", "Robert Vance"])
def test_an_assistant_or_a_husband_is_only_suggested(other):
    learned = learned_from(mail(*["Ada Vance"] * 3, other, other))
    assert learned.aliases == {}
    assert [(doubt.kind, doubt.other) for doubt in learned.doubts.values()] == [("merge", "person:ada-vance")]


def test_those_for_whom_a_service_writes_stay_apart():
    learned = learned_from(mail(*["Ada Vance", "Ada Orr", "Marta Quill"] * 2, ""))
    assert (learned.aliases, learned.doubts) == ({}, {})


def test_one_message_from_a_colleagues_address_joins_nobody():
    own = ("Ada Orr", "orr@kestrel.example")
    assert learned_from(mail(*["Ada Vance"] * 5, "Ada Orr", own, own)).aliases == {}


def test_a_bare_address_is_not_taken_for_a_name():
    assert learned_from(mail(*["Ada Vance"] * 9, ("", "ada.vance.fans@tern.example"))).aliases == {}


def test_a_correspondent_is_never_junk():
    to, text = Correspondent("K", ""), "It is in the [org:Tarn Alerts] too."
    named = mail(*["Ada Vance"] * 40, to=to, text=text)
    assert learned_from(named).aliases["org:tarn-alerts"] == ""
    written_to = mail(*["Ada Vance"] * 40, to=Correspondent("Tarn Alerts", "alerts@tarn.example"), text=text)
    assert learned_from(written_to).aliases == {}


def test_a_frequent_pair_with_long_addresses_is_no_boilerplate():
    sender, to = ("", "a.long.address.for.the.sender@kestrel.example"), "another.long.address@tern.example"
    records = [
        mail(*[sender] * 8, to=Correspondent("", to), text=f"[org:{firm}] rose. " * 5)[number]
        for number, firm in enumerate(["Tarn", "Quay", "Pellam", "Corvane"] * 2)
    ]
    assert learned_from(records).readings == {}


def test_an_address_gets_its_name_when_that_comes_and_loses_it_when_that_goes():
    bare, named = mail("", "Ada Vance")
    learner = Learner(index := Index())
    for record, aliases in (bare, {}), (named, {BARE: "person:ada-vance"}):
        index.put([record], [Rules().targets(record)])
        learner.update()
        assert learner.learned().aliases == aliases
    index.remove([named.id])
    learner.update()
    assert learner.learned().aliases == {}
