import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.entities import slug
from newsweave.errors import BadInput, NewerFormat
from newsweave.records import Article, Record, decode, encode
from tests.support.news import record

MADE = record("a", "[Ada Vance] joined [org:Kestrel Bank].", sketch=b"\x00\xff")


def test_a_message_survives_the_bus():
    assert decode(encode(MADE), Record) == MADE


def test_a_newer_message_is_refused_whatever_its_fields():
    with pytest.raises(NewerFormat, match="format 99"):
        decode(b'{"format": 99, "text": ["in", "parts"]}', Article)


@pytest.mark.parametrize("payload", [b"", b"\xff", b"[]", b'{"title": "no text"}', b"[" * 100_000])
def test_a_malformed_message_is_bad_input(payload):
    with pytest.raises(BadInput, match="not a valid article"):
        decode(payload, Article)


@given(
    st.integers(0, len(encode(MADE))),
    st.integers(0, 6),
    st.binary(max_size=4) | st.sampled_from([b"-1", b"null"]),
)
def test_a_damaged_message_is_refused_or_is_a_record(start, length, patch):
    payload = encode(MADE)
    with contextlib.suppress(BadInput, NewerFormat):
        decoded = decode(payload[:start] + patch + payload[start + length :], Record)
        assert decode(encode(decoded), Record) == decoded


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Zoë O’Neill", "zoe-oneill"),
        ("U.S. Steel", "us-steel"),
        ("Łódź", "lodz"),
        ("北京", "北京"),
        ("--", ""),
    ],
)
def test_slugs_are_part_of_the_stored_format(name, expected):
    assert slug(name) == expected


@given(st.text())
def test_a_slug_is_its_own_slug_and_holds_no_separator(name):
    assert slug(slug(name)) == slug(name)
    assert not set(slug(name)) & set(' ,":~\n')
