"""Sending articles in."""

from newsweave.client.session import Session


class Submission(Session):
    pass
