"""Pages that stand in a story's place, and stories that must not be taken for one."""

import pytest

from newsweave.feeds.barriers import Comparison
from newsweave.feeds.entries import Entry
from newsweave.feeds.pages import examine_page
from tests.support.sites import PAID, page, story

URL = "https://herald.example/news/7"
TITLE = "Brewery is sold"
SUMMARY = "Conrad Weiss sold the brewery to Emilia Stroud for an undisclosed sum."
LEAD = "Emilia Stroud has bought the old brewery on the quay from Conrad Weiss, who ran it for thirty years."
REST = "The staff were told on Monday. Gordon Pike, who leads their union, expects that no jobs will go."
OFFER = "Get unlimited access for one pound a week. You can pay with Paymint, and cancel whenever you like."
CONSENT = "\n\n".join(
    f"We and our {number} partners store cookies on your device for {purpose}. You may withdraw your "
    f"consent at any time in the settings, and some partners rely on a legitimate interest in {purpose}."
    for number, purpose in enumerate(
        ["advertising", "measurement", "research", "security", "profiles"] * 2, 200
    )
)
ENTRIES = {
    "summary": Entry(title=TITLE, text=SUMMARY, url=URL),
    "headline": Entry(title="Conrad Weiss sells brewery to Emilia Stroud", url=URL),
    "short headline": Entry(title=TITLE, url=URL),
    "sitemap": Entry(url=URL),
    "post": Entry(title="Well, that was unexpected, says everybody in town", url=URL, posted=True),
}
# By name: the page's title, if it is not the entry's; its text; its head; and the cause.
BARRIERS = {
    "challenge": (
        "One moment",
        "Gatewarden checks that you are human.\n\nProtected by Norvik Systems.",
        "",
        "blocked",
    ),
    "script": (None, "Please turn on JavaScript and turn off any ad blocker to continue.", "", "blocked"),
    "cookie wall": (None, CONSENT, "", "blocked"),
    "cookies, briefly": (None, "We use cookies. Our partners Norvik and Adlume do too.", "", "blocked"),
    "region": ("Unavailable", "Our website is unavailable in most European countries.", "", "blocked"),
    "offer": (None, OFFER, "", "paywall"),
    "offer that quotes": (None, f"Subscribe to read {{title}}. {OFFER}", "", "paywall"),
    "declared": (None, "Nur für Abonnenten. Zahlung per Paymint oder Lastschrift möglich.", PAID, "paywall"),
    "soft 404": (
        "Oops",
        "Sorry, we could not find that.\n\nThe readers' editor is Tom Ashdown.",
        "",
        "missing",
    ),
    "expired": (None, "This article has expired and is no longer available.", "", "missing"),
}


def compared(entry, text, title=None, head=""):
    title = entry.title or TITLE if title is None else title
    return Comparison(entry, examine_page(page(text.replace("{title}", title), title, head).encode(), URL))


@pytest.mark.parametrize("kind", BARRIERS)
def test_a_barrier_gives_no_text_whatever_the_entry_has(kind):
    title, text, head, cause = BARRIERS[kind]

    verdicts = {name: compared(entry, text, title, head).verdict() for name, entry in ENTRIES.items()}

    assert {name: (v.text, v.shortfall) for name, v in verdicts.items()} == dict.fromkeys(
        ENTRIES, ("", cause)
    )


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("Einen Moment", "Die Verbindung wird geprüft, bevor es weitergeht. Bitte JavaScript einschalten."),
        (TITLE, "Subscribers only. Plans start at one pound, payable by Paymint or by card."),
        ("Nothing found for brewery-is-sold", "No results for brewery is sold. Most read: Tom Ashdown."),
        (TITLE, f"{story(1, 4)}\n\nUnavailable in the European Economic Area."),
        ("Kelby Herald", f"{story(1, 4)}\n\n{LEAD}\n\n{story(2, 4)}"),
        ("Latest news", story(1, paragraphs=8)),
        (
            "Page gone",
            f"Most read today\n\n{TITLE}\n\nFerry contract goes north, and Helga Brandvold with it",
        ),
    ],
)
def test_a_page_in_the_third_person_must_bear_out_the_entry(title, text):
    verdict = compared(ENTRIES["summary"], text, title).verdict()

    assert verdict.shortfall
    assert not verdict.text


@pytest.mark.parametrize(
    "text",
    [
        "Request unsuccessful. Gatewarden incident 8f3a91c2.",
        "No permission to access https://herald.example/news/airport-plan-shelved on this server.",
        story(1, paragraphs=8),
    ],
    ids=["refusal", "refusal that quotes the address", "other news"],
)
def test_a_page_with_no_word_of_a_short_headline_is_not_its_story(text):
    verdict = compared(Entry(title="Airport runway shelved", url=URL), text, "Kelby Herald").verdict()

    assert verdict.shortfall
    assert not verdict.text


@pytest.mark.parametrize(
    ("opening", "rest", "head"),
    [
        (LEAD, "Create a free account to continue reading.\n\nContinue with Paymint or with Norvik.", ""),
        (LEAD, "This post is for paying subscribers only", ""),
        (LEAD, f"Subscribe to read the rest.\n\n{story(1, 8)}", ""),
        (SUMMARY, OFFER, ""),
        (LEAD, f"{OFFER}\n\nAlready a subscriber? Sign in to your account.", ""),
        (f"{LEAD} The price…", "Subscribe to read the full story.", ""),
        (f"{LEAD} The price…", "Abonnements ab einem Euro, zahlbar per Paymint.", PAID),
        (LEAD, "Subscribers only. Plans start at one pound, payable by Paymint.", PAID),
        (LEAD, f"Subscribe for more.\n\n{CONSENT}".replace("\n\n", " Your plan: ", 1), ""),
    ],
)
def test_a_teaser_gives_its_opening_without_the_offer(opening, rest, head):
    verdict = compared(ENTRIES["summary"], f"{opening}\n\n{rest}", head=head).verdict()

    assert (verdict.text, verdict.shortfall) == (opening, "paywall")


@pytest.mark.parametrize(
    "text",
    [
        f"{LEAD}\n\n{REST}",
        f"{SUMMARY}\n\n{REST}",
        f"{LEAD}\n\nSign up to read our morning newsletter.\n\n{REST}",
        f"{LEAD}\n\n“You know that we will keep our recipes,” the buyer said. “Please tell your friends.",
        f"{LEAD}\n\n'You can be sure that we won't change your beer,' the buyer said on Monday.",
        f"{LEAD}\n\nYou may remember the smell.\n\nWeiss said that Stroud would keep the brewery open.",
    ],
)
def test_a_brief_is_a_story(text):
    verdict = compared(ENTRIES["summary"], text).verdict()

    assert (verdict.text, verdict.shortfall) == (text, None)


def test_a_paid_page_may_hold_the_whole_story():
    assert not compared(ENTRIES["summary"], f"{LEAD}\n\n{story(1)}", head=PAID).verdict().shortfall


@pytest.mark.parametrize("name", ENTRIES)
def test_a_story_is_taken_under_another_headline_and_without_its_closing_appeal(name):
    text = f"{LEAD}\n\n{REST}"

    verdict = compared(
        ENTRIES[name], f"{text}\n\nGet our newsletter in your inbox.", "End of an era"
    ).verdict()

    assert (verdict.text, verdict.shortfall) == (text, None)


def test_a_story_about_barriers_is_a_story():
    entry = Entry(
        title="Regulator bans cookie walls", text="Sites may no longer force consent to cookies.", url=URL
    )
    text = (
        "Accept our cookies or subscribe: you have seen such walls.\n\nThe regulator now bans forced consent."
    )

    assert compared(entry, text).verdict().text == text


def test_scripts_without_spaces_are_compared_too():
    entry = Entry(title="港の醸造所を売却", text="老舗の醸造所が地元企業に売却された。", url=URL)

    assert (
        not compared(entry, "港にある老舗の醸造所は月曜日、地元企業に売却された。", "速報")
        .verdict()
        .shortfall
    )
    assert compared(entry, "ブラウザを確認しています。しばらくお待ちください。", "確認中").verdict().shortfall


def test_text_that_the_site_repeats_is_a_barrier_unless_it_is_this_story():
    notice = "Zugriff verweigert für {title}. Die Anfrage {id} wurde von Gatewarden gesperrt."
    first, second = (
        compared(Entry(title=title, url=URL), notice.replace("{id}", request))
        for title, request in [(TITLE, "8f3a91c2"), ("Coach steps down", "77be01d9")]
    )
    twice = compared(ENTRIES["summary"], f"{LEAD}\n\n{REST}")

    assert not first.verdict().shortfall
    assert first.verdict(second.fingerprints()).shortfall == "blocked"
    assert not twice.verdict(twice.fingerprints()).shortfall
