"""The shapes in which searches, alerts, link sites and social sites tell of a story."""

import json
import random
from urllib.parse import quote

import msgspec
import pytest

from newsweave.feeds.reading import parse_feed
from tests.support.sites import item, rss, story

HOME = "https://hub.example"
POST = f"{HOME}/post/1"
STORY = "https://kelbytribune.example/news/7"
WRAPPED = f"{HOME}/url?url={quote(STORY)}"
HEADLINE = "Marta Quill sues Tobias Renner"
PAPER = "The Kelby Tribune"
SNIPPET = "Quill says that the lease was never signed."


def a(url, label=None):
    return f'<a href="{url}">{label or url}</a>'


BY = f"submitted by {a(f'{HOME}/user/MarkTellerman', '/u/MarkTellerman')}"
RESULT = f'{a(POST, HEADLINE)}&nbsp;&nbsp;<font color="#666">{PAPER}</font>'
OTHER = f"{a(f'{HOME}/post/2', 'Who is Tobias Renner?')}&nbsp;<font>Dunmore Daily News</font>"
# By name: the entry, and the title, link, text and publisher that it stands for.
SHAPES = {
    "search": (
        item(POST, f"{HEADLINE} - {PAPER}", description=RESULT, source=PAPER),
        (HEADLINE, POST, "", PAPER),
    ),
    "search, no source": (
        item(POST, f"{HEADLINE} - {PAPER}", description=RESULT),
        (HEADLINE, POST, "", PAPER),
    ),
    "search, plain": (
        item(POST, f"{HEADLINE} | {PAPER}", description=f"{HEADLINE} {PAPER}", source=PAPER),
        (HEADLINE, POST, "", PAPER),
    ),
    "cluster": (
        item(
            POST, f"{HEADLINE} - {PAPER}", description=f"<ol><li>{RESULT}</li>{f'<li>{OTHER}</li>' * 30}</ol>"
        ),
        (HEADLINE, POST, "", PAPER),
    ),
    "table": (
        item(
            WRAPPED,
            f"{HEADLINE} - {PAPER}",
            description=f"<table><tr><td>{a(WRAPPED, HEADLINE)}<br><b>{PAPER}</b>"
            f"<br>{SNIPPET}<br>{OTHER}</td></tr></table>",
        ),
        (HEADLINE, STORY, SNIPPET, PAPER),
    ),
    "publisher with a dash": (
        item(POST, f"{HEADLINE} - KTV - Kelby news", source="KTV - Kelby news"),
        (HEADLINE, POST, "", "KTV - Kelby news"),
    ),
    "publisher first": (item(STORY, f"{PAPER}: {HEADLINE}", source=PAPER), (HEADLINE, STORY, "", PAPER)),
    "alert": (item(WRAPPED, f"{HEADLINE} - {PAPER}", content=SNIPPET), (HEADLINE, STORY, SNIPPET, PAPER)),
    "alert, unwrapped": (
        item(STORY, f"{HEADLINE} - {PAPER}", content=SNIPPET),
        (HEADLINE, STORY, SNIPPET, PAPER),
    ),
    "alert, a dash of its own": (
        item(WRAPPED, f"{HEADLINE} - and wins again", content=SNIPPET),
        (f"{HEADLINE} - and wins again", STORY, SNIPPET, ""),
    ),
    "river": (
        item(
            POST,
            f"{HEADLINE} (Ada Vance/{PAPER})",
            description=f"<p>Ada Vance / {a('https://kelbytribune.example/', PAPER)}:<br>"
            f"<b>{a(STORY, HEADLINE)}</b>&nbsp; &mdash;&nbsp; {SNIPPET}</p>",
        ),
        (HEADLINE, STORY, SNIPPET, PAPER),
    ),
    "forum": (
        item(
            POST,
            HEADLINE,
            content=f"{BY} to {a(f'{HOME}/r/news', 'r/news')}<br>"
            f"{a(STORY, '[link]')} {a(POST, '[comments]')}",
        ),
        (HEADLINE, STORY, "", ""),
    ),
    "forum, with a remark": (
        item(POST, HEADLINE, content=f"<p>{SNIPPET}</p>{BY}<br>{a(STORY, '[link]')} {a(POST, '[comments]')}"),
        (HEADLINE, STORY, SNIPPET, ""),
    ),
    "forum, remark last": (
        item(
            POST,
            HEADLINE,
            description=f"submitted by {a(f'{HOME}/u/mt', 'Mark Tellerman')} "
            f"to {a(f'{HOME}/c/news', 'news')}<br>"
            f"12 points | {a(POST, '3 comments')}<br>{a(STORY)}<p>{SNIPPET}</p>",
        ),
        (HEADLINE, STORY, SNIPPET, ""),
    ),
    "link site": (item(STORY, HEADLINE, description=a(POST, "Comments")), (HEADLINE, STORY, "", "")),
    "link site, labelled": (
        item(
            POST,
            HEADLINE,
            description=f"<p>Article URL: {a(STORY)}</p><p>Comments URL: {a(POST)}</p>"
            "<p>Points: 14</p><p># Comments: 4</p>",
        ),
        (HEADLINE, STORY, "", ""),
    ),
    "link site, plain poster": (
        item(
            POST,
            HEADLINE,
            description=f"<p>Posted by MarkTellerman | 14 points</p>"
            f"{a(STORY, 'Source')} | {a(POST, 'Discuss')}",
        ),
        (HEADLINE, STORY, "", ""),
    ),
    "link site, no links": (
        item(STORY, HEADLINE, description="14 points by MarkTellerman | 4 comments", comments=POST),
        (HEADLINE, STORY, "", ""),
    ),
    "bookmark": (item(POST, HEADLINE, description=STORY), (HEADLINE, STORY, "", "")),
    "toot": (
        item(
            POST,
            "",
            description=f"<p>{SNIPPET} {a(f'{HOME}/@mt', '@<span>MarkTellerman</span>')}</p><p>"
            f"{a(STORY, '<span>https://</span><span>kelbytribune.example/ne</span><span>ws/7</span>')} "
            f"{a(f'{HOME}/tags/kelby', '#<span>KelbyNews</span>')}</p>",
        ),
        ("", STORY, SNIPPET, ""),
    ),
    "plain post": (item(POST, "", description=f"#{SNIPPET} {STORY}"), ("", STORY, SNIPPET, "")),
    "post without a scheme": (item(POST, "", description=f"{SNIPPET} {STORY[8:]}"), ("", STORY, SNIPPET, "")),
    "post as its own title": (
        item(POST, f"{SNIPPET[:22]}…", description=f"{SNIPPET} {a(STORY, 'kelbytribune.example/ne…')}"),
        ("", STORY, SNIPPET, ""),
    ),
    "post titled by its author": (
        item(POST, f"@MarkTellerman: {SNIPPET}", description=f"{SNIPPET} {a(STORY)}"),
        ("", STORY, SNIPPET, ""),
    ),
    "post passed on": (
        item(POST, f"RT by @MarkTellerman: {SNIPPET} {STORY}", description=f"{SNIPPET} {a(STORY)}"),
        ("", STORY, SNIPPET, ""),
    ),
    "blog, signed": (
        item(
            POST,
            HEADLINE,
            description=f"{SNIPPET}<p>The post {a(POST, HEADLINE)} appeared first on {a(HOME, PAPER)}.",
        ),
        (HEADLINE, POST, SNIPPET, ""),
    ),
    "post with no link": (item(POST, f"{SNIPPET[:22]}...", description=SNIPPET), ("", POST, SNIPPET, "")),
}


def read(*items):
    return parse_feed(rss(*items).encode(), f"{HOME}/feed").entries


@pytest.mark.parametrize("shape", SHAPES)
def test_an_entry_stands_for_its_story(shape):
    written, expected = SHAPES[shape]

    [entry] = read(written)
    article = entry.article()

    assert (article.title, article.url, article.text, article.source) == expected
    assert entry.needs_page()


@pytest.mark.parametrize("link", [POST, f"{HOME}/picture.jpg"])
def test_a_post_with_no_story_behind_it_is_its_own_text(link):
    footer = f"{BY}<br>{a(link, '[link]')} {a(POST, '[comments]')}"

    [entry] = read(item(POST, HEADLINE, content=f"<p>{story(1, 12)}</p>{footer}".replace("\n\n", "<p>")))

    assert (entry.url, entry.text, entry.needs_page()) == (POST, story(1, 12), False)


def test_so_is_a_short_post_whose_feed_is_served_from_another_site():
    written = item(POST, HEADLINE, content=f"<p>{SNIPPET}</p>{BY}<br>{a(POST, '[comments]')}")

    [entry] = parse_feed(rss(written).encode(), "https://relay.example/feed").entries

    assert (entry.text, entry.needs_page()) == (SNIPPET, False)


@pytest.mark.parametrize(
    ("description", "text"),
    [
        (f"{SNIPPET} See {a(STORY, 'the ruling')}.", f"{SNIPPET} See the ruling."),
        (f"<p>{SNIPPET}</p><p>{a(STORY, 'Related')}</p>", f"{SNIPPET}\n\nRelated"),
        (f"{a(STORY, HEADLINE)} for the second time.", f"{HEADLINE} for the second time."),
        (f"{SNIPPET} More at {STORY}", f"{SNIPPET} More at {STORY}"),
        (f"Photo by {a(STORY, 'Ada Vance')}", "Photo by Ada Vance"),
        (f"Quill takes on {a(STORY, 'Renner Holdings')}", "Quill takes on Renner Holdings"),
        ("Kelby 2, Dunmore 1", "Kelby 2, Dunmore 1"),
    ],
)
def test_a_publishers_own_entry_is_left_alone(description, text):
    [entry] = read(item(POST, f"{HEADLINE} - Live Updates", description=description))

    assert (entry.title, entry.url, entry.text) == (f"{HEADLINE} - Live Updates", POST, text)


def test_a_blogs_link_to_its_own_comments_makes_it_no_link_site():
    footer = f"By {a(f'{HOME}/staff/ada', 'Ada Vance')} | {a(f'{POST}#comments', '3 comments')}"

    [entry] = read(item(POST, HEADLINE, description=f"<p>{SNIPPET}</p>{footer}", comments=f"{POST}#respond"))

    assert (entry.url, entry.posted, entry.needs_page()) == (POST, False, True)


def test_many_posts_of_one_story_are_one_entry():
    remarks = ["What a day.", "Nobody saw this coming.", "Read it and weep."]

    entries = read(
        *(item(f"{HOME}/post/{n}", "", description=f"{text} {STORY}") for n, text in enumerate(remarks))
    )

    assert len({entry.key() for entry in entries}) == 1


def test_atom_and_json_name_the_publisher_and_the_story_in_their_own_ways():
    atom = (
        f'<feed xmlns="http://www.w3.org/2005/Atom"><entry><title>{HEADLINE} — {PAPER}</title>'
        f'<link href="{STORY}"/><source><id>urn:1</id><title>{PAPER}</title></source></entry></feed>'
    )
    linked = {
        "items": [{"url": POST, "external_url": STORY, "title": HEADLINE, "content_text": "Worth a look."}]
    }

    [first], [second] = (
        parse_feed(document.encode(), HOME).entries for document in (atom, json.dumps(linked))
    )

    assert (first.title, first.source) == (HEADLINE, PAPER)
    assert (second.url, second.needs_page()) == (STORY, True)


def test_any_mixture_of_these_pieces_is_read():
    pieces = [
        BY,
        RESULT,
        OTHER,
        SNIPPET,
        HEADLINE,
        STORY,
        a(STORY),
        a(POST, "comments"),
        a("http://[", "x"),
        a("", " "),
    ]
    pieces += [
        "<a href=a>",
        "</a>",
        "<br>",
        "<p>",
        "<li>",
        " - ",
        "()",
        "[]",
        "…",
        "@",
        "#",
        "&#0;",
        "&nbsp;",
        "1 a",
    ]
    chance = random.Random(0)

    def mixed(most):
        return "".join(chance.choices(pieces, k=chance.randint(0, most)))

    entries = read(
        *(
            item(
                chance.choice([POST, WRAPPED, ""]),
                mixed(3),
                description=mixed(7),
                source=mixed(1),
                guid=str(number),
            )
            for number in range(1500)
        )
    )

    assert len(entries) == 1500
    assert {entry.relayed for entry in entries} == {True, False}
    msgspec.json.encode([(entry, entry.key(), entry.version()) for entry in entries])
