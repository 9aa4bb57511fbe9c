import base64
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.feeds.wrappers import unwrapped

STORY = "https://herald.example/news/a%2Cb+c?id=7&page=1"
QUOTED = quote(STORY, safe="")


def encoded(record):
    return base64.urlsafe_b64encode(record).decode().rstrip("=")


@pytest.mark.parametrize(
    "wrapper",
    [
        f"/url?rct=j&url={quote(STORY, safe=':/')}&ct=ga",
        f"/news/apiclick.aspx?ref=FexRss&aid=&url={QUOTED}&c=1",
        f"/l.php?u={QUOTED}&h=AT0",
        f"/out?ref=https%3A%2F%2Fforum.example%2Fpost&goto={quote(QUOTED)}",
        f"/?{STORY}",
        f"/away#{QUOTED}",
        f"/r/2024/{STORY}",
        f"/_ylt=A0/RV=2/RU={QUOTED}/RK=2/RS=x-",
        f"/CL0/{QUOTED}/1/0100",
        f"/ck/a?p=1&u=a1{encoded(STORY.encode())}&ntb=1",
        f"/click/31.4/{encoded(STORY.encode())}/5f2",
        "/rss/articles/"
        + encoded(b'\x08\x13"' + bytes([len(STORY)]) + STORY.encode() + b"\xd2\x01\x00")
        + "?oc=5",
        f"/safe?url={quote(f'https://mail.example/track?to={QUOTED}', safe='')}",
    ],
)
def test_a_link_that_carries_its_target(wrapper):
    assert unwrapped(f"https://search.example{wrapper}") == STORY


@pytest.mark.parametrize(
    "path",
    [
        f"/ferry-contract-goes-north?url={QUOTED}",
        f"/story.php?id=7&utm_source={QUOTED}&referrer={QUOTED}&image={QUOTED}",
        "/story?id=7&site=https%3A%2F%2Fherald.example%2F",
        "/url?url=file:///notes.txt",
        "/articles/CBMiAU_yqLOpaque?oc=5",
        "/why-https-matters",
    ],
)
def test_a_link_that_is_the_storys_own(path):
    assert unwrapped(f"https://gazette.example{path}") == f"https://gazette.example{path}"


PIECES = [
    "http://",
    "https%3A%2F%2F",
    "aHR0cDovL2E",
    "h0dH",
    "%",
    "%25",
    "%00",
    *"/?&=#[]@:a1é -",
    "url=",
    "\ud800",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), min_size=20, max_size=20))
def test_any_link_gives_itself_or_a_web_address(tails):
    for url in (f"http://search.example/{tail}" for tail in tails):
        assert unwrapped(url) == url or unwrapped(url).startswith(("http://", "https://"))


@given(st.text("ab7/%+&=?é", max_size=12))
def test_any_target_comes_back_whole(tail):
    target = f"https://herald.example/a{tail}"

    assert unwrapped(f"https://search.example/url?q={quote(target, safe='')}&sa=t") == target
