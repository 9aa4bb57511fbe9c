"""Addresses as written, cookies, proxies and certificates."""

import asyncio
import base64

import certifi
import pytest

from newsweave.errors import BadInput
from newsweave.feeds import fetching, transport
from newsweave.feeds.addresses import host_of
from newsweave.feeds.fetching import Access, Fetcher, FetchFailed, Forbidden
from newsweave.settings import Settings
from tests.support.ports import free_port
from tests.support.proxies import Proxy, self_signed
from tests.support.sites import Site

NAMES = {"herald.example": ["9.9.9.9"], "desk.example": ["9.9.9.9", "10.0.0.7"], "127.0.0.1": ["127.0.0.1"]}


@pytest.fixture
def site():
    with Site() as site:
        yield site


@pytest.fixture
def secure(tmp_path):
    certificate, context = self_signed(tmp_path, "herald.example")
    with Site(tls=context) as site:
        site.serve("/", "news")
        site.certificate = str(certificate)
        yield site


@pytest.fixture(autouse=True)
def _no_name_server(monkeypatch):
    async def look_up(name):
        return NAMES.get(name, [])

    monkeypatch.setattr(fetching, "_look_up", look_up)


def get(*urls, access=None, **settings):
    async def fetch():
        async with Fetcher(Settings(**settings)) as fetcher:
            return [await fetcher.get(url, access or Access(host_of(url))) for url in urls]

    return asyncio.run(fetch())[-1].content


@pytest.mark.parametrize(
    ("written", "sent"),
    [
        ("/w_600%2Ch_400/it%27s%7E%2f?sig=a%2Cb%3D%27&to=%2Fx%3A", None),
        ("/a,b/it's;v=1//c?x[]=1|2&y=a+b&z", None),
        ("/café au lait?q=5% <b>#top", "/caf%C3%A9%20au%20lait?q=5%25%20%3Cb%3E"),
        ("/a/../b/./c", "/b/c"),
    ],
)
def test_an_address_goes_out_as_written_from_a_feed_or_a_redirect(site, written, sent):
    site.serve(sent or written, "news")
    hop = site.serve("/hop", status=302, Location=written.encode().decode("latin-1"))

    assert get(site.url(written)) == get(hop) == b"news"


def test_a_cookie_lasts_for_one_fetch_and_stays_with_its_host(site):
    def door(handler):
        if handler.headers["Cookie"] == "seen=a=b/c":
            return handler.answer("", 302, {"Location": elsewhere})
        return handler.answer("", 302, {"Location": "/door", "Set-Cookie": "seen=a=b/c; Path=/"})

    elsewhere = site.serve("/story", "news").replace("127.0.0.1", "localhost")
    url = site.serve("/door", door)

    assert get(url, url) == b"news"
    assert [bool(asked.headers["Cookie"]) for asked in site.requests] == [False, True, False] * 2


def test_requests_go_through_the_proxy_with_its_login(site):
    site.serve("/a%2Cb", "news")
    with Proxy(site.server_port, login=base64.b64encode(b"ada:p@ss").decode()) as proxy:
        with pytest.raises(FetchFailed, match="proxy answered 407"):
            get("http://herald.example/", proxy=proxy.url)
        with pytest.raises(FetchFailed, match="proxy answered 407"):
            get("https://herald.example/", proxy=proxy.url)

        assert get("http://herald.example/a%2Cb", proxy=proxy.url.replace("//", "//ada:p%40ss@")) == b"news"
        assert proxy.asked[-1] == "GET http://herald.example/a%2Cb"


def test_https_is_tunnelled_and_still_checked(secure):
    with Proxy(secure.server_port) as proxy:
        assert get("https://herald.example/", proxy=proxy.url, ca_file=secure.certificate) == b"news"
        with pytest.raises(FetchFailed, match="bad certificate"):
            get("https://gazette.example/", proxy=proxy.url, ca_file=secure.certificate)

    assert proxy.asked[0] == "CONNECT herald.example:443"


@pytest.mark.parametrize("host", ["127.0.0.1:{port}", "desk.example", "wiki", "db.internal"])
def test_behind_a_proxy_a_feed_still_cannot_lead_to_a_private_host(site, host):
    url = f"http://{host.format(port=site.server_port)}/private"
    site.serve("/private", "private")
    site.serve("/hop", status=302, Location=url)
    with Proxy(site.server_port) as proxy:
        with pytest.raises(Forbidden):
            get("http://known-only-to-the-proxy.example/hop", access=Access(), proxy=proxy.url)
        assert not site.asked("/private")

        assert get(url, proxy=proxy.url) == b"private"


def test_the_proxy_is_explicit_and_spares_the_hosts_listed(site, monkeypatch):
    url, closed = site.serve("/", "news"), f"127.0.0.1:{free_port()}"
    monkeypatch.setenv("http_proxy", f"http://{closed}")

    assert get(url) == get(url, proxy=closed, no_proxy=("127.0.0.1",)) == b"news"
    with pytest.raises(FetchFailed, match="through the proxy: Connection refused"):
        get(url, proxy=closed)


def test_an_unknown_authority_is_refused_with_the_remedy(secure):
    with pytest.raises(FetchFailed, match=r"self.signed certificate \(NEWSWEAVE_CA_FILE"):
        get(secure.url())


def test_certifi_stands_in_for_an_empty_store(secure, tmp_path, monkeypatch, request):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "none"))
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path / "none"))
    monkeypatch.setattr(certifi, "where", lambda: secure.certificate)
    transport._tls_context.cache_clear()
    request.addfinalizer(transport._tls_context.cache_clear)

    assert get(secure.url()) == b"news"


@pytest.mark.parametrize(
    ("setting", "reason"),
    [
        ({"proxy": "socks5://ada:hunter2@127.0.0.1:1080"}, "must be an HTTP proxy"),
        ({"ca_file": "missing.pem"}, "No such file"),
        ({"ca_file": __file__}, "no certificate"),
    ],
)
def test_a_wrong_setting_is_named(setting, reason):
    with pytest.raises(BadInput, match=reason) as refusal:
        transport.Transport(Settings(**setting))

    assert "hunter2" not in str(refusal.value)
