"""Whom a TLS client trusts, the same on every Python and platform."""

import ssl

import certifi


def client_context(only: str = "") -> ssl.SSLContext:
    """Trusts the system's authorities, or `only` those in a PEM file."""
    context = ssl.create_default_context(cafile=only or None)
    # Python 3.13 turns this on, and then rejects many a private authority that browsers and Java accept.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    # OpenSSL's store is empty in python.org's build for macOS, and in slim containers.
    if not only and not context.cert_store_stats()["x509_ca"]:
        context.load_verify_locations(certifi.where())
    return context
