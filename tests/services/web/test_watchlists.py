"""Saying "not this one" on the page, in a real browser, and through the API."""

from playwright.sync_api import expect

from tests.support.beat import JUSTICES, beat
from tests.support.browser import chromium, watched_page
from tests.support.served import served

UNWANTED = JUSTICES[1]


def test_a_click_excludes_a_member_and_another_readmits_it(client, settings):
    client.store.articles.apply(beat())
    client.watch.add("court", JUSTICES[3:])
    with served(settings) as http, chromium() as browser, watched_page(browser, str(http.base_url)) as page:
        page.goto("/watchlists/court")
        row = (
            page.locator("#members")
            .get_by_role("listitem")
            .filter(has=page.get_by_text(f"Exclude {UNWANTED}"))
        )
        expect(row).to_contain_text('also called "Justice"')
        row.get_by_role("button").click()
        expect(page.locator("#excluded")).to_contain_text(UNWANTED)
        expect(row).to_have_count(0)
        expect(page.locator("#frontier").get_by_role("link", name=UNWANTED)).to_have_count(0)
        page.get_by_role("button", name=f"Readmit {UNWANTED}").click()
        expect(row).to_have_count(1)


def test_the_api_excludes_and_readmits(client, settings):
    def names(response, field):
        return {each["name"] for each in response.raise_for_status().json()[field]}

    client.store.articles.apply(beat())
    client.watch.add("court", JUSTICES[3:])
    exclusions, rest = "/api/v1/watchlists/court/exclusions", set(JUSTICES) - {UNWANTED}
    with served(settings) as http:
        once = http.get("/api/v1/expand", params={"name": JUSTICES[3:], "without": UNWANTED})
        assert names(once, "members") | names(once, "seeds") == rest
        excluded = http.post(exclusions, json={"names": [UNWANTED]})
        assert (names(excluded, "members"), names(excluded, "excluded")) == (rest, {UNWANTED})
        assert names(http.delete(exclusions, params={"name": UNWANTED}), "members") == set(JUSTICES)
