import pytest

from tests.support.served import mine, served


@pytest.fixture
def http(settings):
    with served(settings) as http:
        yield http


@pytest.fixture
def news(client):
    mine(client)
