import pytest

from tests.support.served import mine


@pytest.fixture
def news(client):
    mine(client)
