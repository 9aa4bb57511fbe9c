"""One spelling for each address."""

import re
import string
from urllib.parse import quote, urlsplit

_DEFAULT_PORTS = {"http": 80, "https": 443}
_TRACKING = re.compile(
    r"(?:utm|at|ns|mc|pk|mtm|hsa)_\w+|(?:fb|g|d|ms|y|tw)clid|[gw]braid|igshid|_ga|_gl|_hsenc|_hsmi|mkt_tok"
    r"|cmpid|cmp|ocid|ncid|icid|mbid|smid|smtyp|ito|xtor|ref_src|ref_url|wt\.mc_id|guccounter|guce_\w+"
    r"|phpsessid|jsessionid",
    re.IGNORECASE,
)
# These names may also select the page, so they go only with a value that names a channel.
_CHANNEL = re.compile(
    r"(?:ref|src|source|from|via|mod|partner|traffic_source)=(?:rss|feed|atom|twitter|facebook|newsletter).*",
    re.IGNORECASE,
)
_SESSION = re.compile(r";jsessionid=[^/]*", re.IGNORECASE)
_ESCAPE = re.compile(r"%([0-9a-fA-F]{2})")
_UNRESERVED = frozenset(string.ascii_letters + string.digits + "-._~")


def canonical_url(url: str) -> str:
    """The address without what does not change the page (RFC 3986, section 6.2), still fit to be fetched.

    Tracking parameters, the fragment and any password go. What is not a web address is returned as it is.

    >>> canonical_url("HTTP://Example.org:80/a/../b?utm_source=x&id=7#top")
    'http://example.org/b?id=7'
    """
    url = url.strip()
    try:
        parts = urlsplit(url)
        if parts.scheme not in _DEFAULT_PORTS or not parts.hostname:
            return url
        host = parts.hostname.rstrip(".").encode("idna").decode()
        port = "" if parts.port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{parts.port}"
        path = without_dots(_escaped(_SESSION.sub("", parts.path)))
        query = "&".join(sorted(filter(_selects_page, _escaped(parts.query).split("&")), key=_name))
    except ValueError:
        return url
    host = f"[{host}]" if ":" in host else host
    route = f"#{parts.fragment}" if parts.fragment.startswith(("!", "/")) else ""
    return f"{parts.scheme}://{host}{port}{path}{'?' if query else ''}{query}{route}"


def page_key(url: str) -> str:
    """What all addresses of one article share: the canonical URL less its scheme, `www.` and last slash.

    Empty for a home page, or anything else that does not lead to a single article.
    """
    scheme, _, rest = canonical_url(url).partition("://")
    if scheme not in _DEFAULT_PORTS:
        return ""
    location, mark, query = rest.removeprefix("www.").partition("?")
    location = location.rstrip("/")
    return location + mark + query if query or "/" in location else ""


def site(url: str) -> str:
    """The host without `www.`: the name of an outlet that gave no other."""
    try:
        return (urlsplit(url).hostname or "").removeprefix("www.")
    except ValueError:
        return ""


def _name(parameter: str) -> str:
    return parameter.partition("=")[0]


def _selects_page(parameter: str) -> bool:
    return bool(parameter) and not _TRACKING.fullmatch(_name(parameter)) and not _CHANNEL.fullmatch(parameter)


def _escaped(text: str) -> str:
    def plainest(escape: re.Match[str]) -> str:
        character = chr(int(escape[1], 16))
        return character if character in _UNRESERVED else escape[0].upper()

    return _ESCAPE.sub(plainest, quote(text, safe="%/:?@!$&'()*+,;="))


def without_dots(path: str) -> str:
    """The path with its `.` and `..` resolved."""
    kept: list[str] = []
    for segment in path.split("/")[1:]:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    return "/" + "/".join(kept)
