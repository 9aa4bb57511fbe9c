import pytest

from newsweave.errors import BadInput
from newsweave.feeds.addresses import Allowed, feed_id, is_public, web_address, without_secrets
from newsweave.feeds.starter import STARTER_FEEDS


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "127.8.9.10", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.169.254"),
        *("100.64.0.1", "224.0.0.1", "255.255.255.255", "::", "::1", "fe80::1%eth0", "fd00::1", "fec0::1"),
        *("ff0e::1", "::ffff:127.0.0.1", "::10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::", "2130706433", ""),
    ],
)
def test_private_addresses(address):
    assert not is_public(address)


@pytest.mark.parametrize("address", ["9.9.9.9", "172.32.0.1", "2620:fe::fe", "64:ff9b::909:909"])
def test_public_addresses(address):
    assert is_public(address)


def test_allowed_hosts_and_networks():
    allowed = Allowed(["10.1.0.0/16", "Wiki.Example", "desk.example:8080"])

    assert [allowed.address(address) for address in ("10.1.2.3", "10.2.0.1", "fd00::1")] == [
        True,
        False,
        False,
    ]
    hosts = ("wiki.example:81", "desk.example:8080", "desk.example", "evil.wiki.example")
    assert [allowed.host(host) for host in hosts] == [True, True, False, False]
    with pytest.raises(BadInput, match="NEWSWEAVE_ALLOW_HOSTS"):
        Allowed(["*"])


def test_spellings_of_a_feed_share_an_id_that_is_pinned():
    spellings = [
        "https://herald.example/rss?a=1&b=2",
        "HTTP://WWW.Herald.Example.:80/rss/?b=2&a=1&utm_source=x#top",
        "feed://herald.example/x/../rss?a=1&b=2",
        "feed:https://ada:secret@herald.example/%72ss?a=1&b=2",
        " herald.example/rss?a=1&b=2 ",
    ]

    assert {feed_id(web_address(spelling)) for spelling in spellings} == {"herald.example/ca5db13b83"}
    assert feed_id("https://herald.example/rss?a=2&b=2") != feed_id(spellings[0])


@pytest.mark.parametrize(
    "typed",
    [
        "file:///etc/hostname",
        "ftp://herald.example/a",
        "http://",
        "http://a b/",
        "http://a:port/",
        "http://[",
    ],
)
def test_only_web_addresses_are_taken(typed):
    with pytest.raises(BadInput, match="not an http or https address"):
        web_address(typed)


def test_secrets_are_masked_and_the_rest_is_kept():
    shown = without_secrets("https://ada:pw@herald.example/rss?desk=sport&api_key=123")

    assert shown == "https://***@herald.example/rss?desk=sport&api_key=***"


def test_the_starter_feeds_are_distinct_addresses():
    assert len({feed_id(url) for url in STARTER_FEEDS}) == len(STARTER_FEEDS) >= 20
