import pytest

from tests.support.browser import chromium, watched_page


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def address(http):
    return str(http.base_url)


@pytest.fixture
def page(browser, address):
    with watched_page(browser, address) as page:
        yield page
