"""A temporary data set that holds the records of a corpus."""

import tempfile
from contextlib import contextmanager

from newsweave import Client, Settings
from newsweave.identity.learning import Learner
from newsweave.index.window import Index
from newsweave.rules import Rules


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
    index = Index()
    distinct = list({record.id: record for record in records}.values())
    index.put(distinct, list(map(Rules().targets, distinct)))
    return Learner(index).update(thorough=True).learned
