import asyncio
import gzip
import time

import pytest

from newsweave.feeds import addresses
from newsweave.feeds.addresses import host_of
from newsweave.feeds.fetching import MAX_REDIRECTS, Access, Fetcher, FetchFailed, Forbidden, retry_after
from newsweave.settings import Settings
from tests.support.ports import free_port
from tests.support.sites import Site


@pytest.fixture
def site():
    with Site() as site:
        yield site


def get(url, access=None, limit=2**20, **settings):
    async def fetch():
        async with Fetcher(Settings(**settings)) as fetcher:
            return await fetcher.get(url, access or Access(host_of(url)), limit=limit)

    return asyncio.run(fetch())


def test_a_reply_that_never_ends_meets_the_deadline(site):
    with pytest.raises(FetchFailed, match=r"limit of 0\.3 seconds"):
        get(site.serve("/", site.drip), fetch_seconds=0.3)


def test_the_deadline_covers_all_redirects_together(site):
    site.serve("/", lambda handler: time.sleep(0.1) or handler.answer("", 302, {"Location": "/"}))

    with pytest.raises(FetchFailed, match="seconds"):
        get(site.url(), fetch_seconds=0.35)


def test_size_is_limited_when_declared_when_not_and_after_decompression(site):
    def flood(handler):
        handler.send_response(200)
        handler.end_headers()
        while True:
            handler.wfile.write(bytes(2**16))

    declared = site.serve("/declared", Content_Length=2**40)
    packed = site.serve("/packed", gzip.compress(bytes(2**24)), Content_Encoding="gzip")

    for url in (declared, site.serve("/flood", flood), packed):
        with pytest.raises(FetchFailed, match="larger than the limit of 1 MB"):
            get(url)


def test_a_compressed_reply_is_read_with_its_charset(site):
    url = site.serve(
        "/", gzip.compress(b"caf\xe9"), Content_Encoding="gzip", Content_Type="text/xml; charset=latin1"
    )

    reply = get(url)

    assert (reply.content, reply.charset, reply.media_type) == (b"caf\xe9", "latin1", "text/xml")


def test_redirects_are_limited(site):
    with pytest.raises(FetchFailed, match="redirects more than"):
        get(site.serve("/", status=302, Location="/"))

    assert len(site.requests) == MAX_REDIRECTS + 1


def test_a_password_follows_a_redirect_on_its_own_host_only(site):
    with Site() as other:
        site.serve("/old", status=301, Location=site.url("/new"))
        site.serve("/new", status=301, Location=other.serve("/", "news"))

        get(site.url("/old").replace("//", "//ada:secret@"), allow_hosts=("127.0.0.1",))

    assert [bool(asked.headers["Authorization"]) for asked in site.requests + other.requests] == [
        True,
        True,
        False,
    ]


def test_a_reply_shorter_than_promised_is_a_failure(site):
    with pytest.raises(FetchFailed, match="cut-off") as failure:
        get(site.serve("/", "half", Content_Length=8))

    assert failure.value.temporary


def test_a_closed_port_is_named():
    port = free_port()

    with pytest.raises(FetchFailed, match=f"localhost:{port} cannot be reached: Connection refused"):
        get(f"http://127.0.0.1:{port}/")


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_the_guard_judges_the_address_that_a_name_leads_to(site, name):
    with pytest.raises(Forbidden):
        get(site.serve("/", "private").replace("127.0.0.1", name), Access())

    assert site.requests == []


@pytest.mark.parametrize("allowed", ["localhost", "localhost:{port}", "127.0.0.0/8", "127.0.0.1"])
def test_a_private_host_can_be_allowed(site, allowed):
    reply = get(site.serve("/", "private"), Access(), allow_hosts=(allowed.format(port=site.server_port),))

    assert reply.content == b"private"


def test_a_host_that_has_answered_in_public_may_not_turn_private(site, monkeypatch):
    url = site.serve("/", "news")
    access = Access(host_of(url))
    with monkeypatch.context() as patch:
        patch.setattr(addresses, "is_public", lambda address: True)
        get(url, access)

    with pytest.raises(Forbidden):
        get(url, access)


@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        ("120", 120),
        ("Sun, 09 Sep 2001 01:47:40 GMT", 60),
        ("Sun, 09 Sep 2001 01:00:00 GMT", 0),
        ("9" * 30, 86400),
        ("-5", 0),
        ("nan", 0),
        ("soon", 0),
        ("", 0),
    ],
)
def test_retry_after(value, seconds):
    assert retry_after(value, now=1_000_000_000) == seconds
