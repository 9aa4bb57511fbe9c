"""A temporary data set that holds the records of a corpus."""

import tempfile
from contextlib import contextmanager

from newsweave import Client, Settings
from newsweave.identity.learning import Learner


@contextmanager
def empty_client():
    with tempfile.TemporaryDirectory() as folder, Client(Settings(data_dir=folder)) as client:
        yield client


@contextmanager
def client_with(records):
    """The records, counted under the rules that a scheduler would learn from them. Nothing is mined."""
    with empty_client() as client:
        client.store.rules.learn(learned_from(records))
        client.store.articles.apply(records)
        yield client


def learned_from(records):
    learner = Learner()
    for record in records:
        learner.add(record)
    return learner.learned()
