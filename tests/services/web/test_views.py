"""The views in a real browser, on records made by hand."""

from playwright.sync_api import expect

from newsweave.store.dead_letters import Letter
from tests.support.browser import watched_page
from tests.support.served import BANKERS, circle, mine

MARKUP = '<img class="planted" src=x onerror=alert(1)>'


def test_markup_is_text_in_every_view_and_none_is_wider_than_a_phone(page, client):
    name = f"Eve {MARKUP}"
    fields = {"title": MARKUP, "source": MARKUP, "url": "javascript:alert(1)"}
    mine(client, circle("loans", [name, "W" * 80, *BANKERS[:3]], **fields))
    client.watch.add(MARKUP, [name, f"Waiting {MARKUP}"])
    client.curate.forget("loans-5")
    client.feeds.add("http://127.0.0.1:9/" + "long" * 40)
    client.store.dead_letters.add(Letter(topic="articles", key=MARKUP, payload=b"", reason=MARKUP, time=1))
    eve = client.entity(name).id
    tie = f"first={eve}&second=person:ada-vance"
    tabs = [f"/entities/{eve}{tab}" for tab in ("", "/facets", "/mentions", "/namesakes")]
    with_markup = ["/", f"/communities/c1?{tie}", f"/why?{tie}", f"/entities?text={MARKUP}", *tabs]
    with_markup += [
        "/entities/person:ada-vance/neighbors",
        "/pipeline",
        "/watchlists",
        f"/watchlists/{MARKUP}",
        f"/?watchlist={MARKUP}",
        f"/search?text={MARKUP}",
        f"/articles?source={MARKUP}",
        "/beats/b1",
        f"/expand?name={eve}&name=Ada Vance&name={MARKUP}",
    ]
    page.set_viewport_size({"width": 360, "height": 700})
    for path in [*with_markup, "/map", "/changes", "/trending", "/corrections", "/feeds", "/docs"]:
        assert page.goto(path).ok, path
        assert path not in with_markup or MARKUP in page.locator("main").inner_text(), path
        assert page.locator(".planted, a[href^=javascript]").count() == 0, path
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
    page.get_by_role("combobox", name="Search names").fill("eve")
    expect(page.get_by_role("option").first).to_contain_text(name)


def test_an_empty_store_says_what_to_do_and_fills_without_a_reload(page, client):
    page.goto("/")
    expect(page.get_by_role("main")).to_contain_text("newsweave ingest FILE")
    mine(client)
    expect(page.locator("#communities h3")).to_have_count(2)
    expect(page.locator("#changes")).to_contain_text("born")


def test_the_keyboard_alone_finds_a_name_and_reads_a_tie(page, client):
    mine(client)
    page.goto("/")
    page.keyboard.press("/")
    page.keyboard.type("okaf")
    expect(page.get_by_role("option")).to_contain_text(["Ines Okafor", "News about “okaf”"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Ines Okafor")
    page.locator(".communities h3 a").press("Enter")
    page.get_by_role("table").get_by_role("link").first.press("Enter")
    expect(page.locator("#evidence")).to_be_focused()
    shown = page.locator("#evidence").inner_text()
    page.reload()
    assert "discussed loans" in shown
    assert page.locator("#evidence").inner_text() == shown


def test_retype_and_ignore_are_made_and_undone_in_place(page, client):
    mine(client)
    page.goto("/entities/person:ada-vance")
    page.get_by_role("button", name="Retype").click()
    page.wait_for_url("**/entities/org:ada-vance")
    page.get_by_role("button", name="Ignore").click()
    page.get_by_role("button", name="Undo ignore").click()
    page.wait_for_url("**/entities/org:ada-vance")
    page.get_by_role("button", name="Undo retype").click()
    page.wait_for_url("**/entities/person:ada-vance")
    assert client.curate.list() == []


def test_a_refused_form_says_why_and_keeps_what_was_typed(browser, address, client):
    mine(client)
    with watched_page(browser, address, expected=["404"]) as page:
        page.goto("/entities/person:ada-vance")
        page.get_by_label("Count another name").fill("Tom Reyez")
        page.get_by_label("Count another name").press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("Did you mean Tom Reyes?")
        expect(page.get_by_label("Count another name")).to_have_value("Tom Reyez")


def test_what_cannot_be_undone_is_asked_about_first(browser, address, client):
    mine(client)
    for key in "ab":
        client.store.dead_letters.add(
            Letter(topic="articles", key=key, payload=key.encode(), reason="", time=1.0)
        )
    with watched_page(browser, address, expected=["Unsubscribe", "Remove the watchlist", "for good"]) as page:
        page.goto("/feeds")
        page.get_by_label("Address of a feed").fill("127.0.0.1:9/feed")
        page.get_by_role("button", name="Subscribe").click()
        page.get_by_role("button", name="Remove http://127.0.0.1:9/feed").click()
        expect(page.get_by_role("main")).to_contain_text("No feed yet")

        page.goto("/communities/c1")
        page.get_by_role("button", name="Watch this community").click()
        page.locator("#members").get_by_role("button", name="Remove").first.click()
        expect(page.locator("#summary")).to_contain_text("4 seeds")
        page.get_by_role("button", name="Remove the watchlist").click()
        expect(page.get_by_role("main")).to_contain_text("No watchlist yet")

        page.goto("/pipeline")
        page.get_by_role("button", name="Retry a").click()
        expect(page.get_by_role("main")).to_contain_text("1 article waiting")
        page.get_by_role("button", name="Purge b").click()
        expect(page.locator("#dead-letters")).to_contain_text("None.")


def test_the_colours_follow_the_system_until_they_are_switched(page):
    def is_dark():
        return int(page.evaluate("getComputedStyle(document.body).backgroundColor")[4:].split(",")[0]) < 128

    page.goto("/")
    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.get_by_role("button", name="light and dark").click()
    page.reload()
    assert not is_dark()
