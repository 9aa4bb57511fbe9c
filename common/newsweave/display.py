"""Making text from outside safe to show."""

import re
from datetime import UTC, datetime
from urllib.parse import quote, urlsplit

# Escape sequences start with a control character; direction overrides reorder what follows them.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WEB_ADDRESS = re.compile(r"https?://[^\s\x00-\x1f/\\][^\x00-\x1f]*", re.IGNORECASE)


def is_web_address(url: str) -> bool:
    """Whether an address from the news may become a link."""
    return bool(_WEB_ADDRESS.fullmatch(url))


def linkable(url: str) -> str:
    """The same address, with nothing in it that could end a link early."""
    return quote(url, safe="%/:?#@!$&*+,;=[]", errors="replace")


def printable(text: str) -> str:
    """One line with nothing that a terminal would act on or XML would refuse."""
    return _CONTROLS.sub(" ", text)


def redacted(url: str) -> str:
    """An address without its password, query and fragment, which is where secrets travel."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return "(a malformed address)"
    query = "?..." if parts.query else ""
    return printable(f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}{query}")


def moment(seconds: float) -> str:
    """A time as results give it: ISO 8601, in UTC."""
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="seconds").replace("+00:00", "Z")
