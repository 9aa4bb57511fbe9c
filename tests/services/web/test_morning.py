"""Following the news on the page, in a real browser."""

import pytest
from playwright.sync_api import expect

from newsweave.rules import Learned
from newsweave.store.events import Event
from tests.support.morning import WIDTHS, morning
from tests.support.news import record
from tests.support.served import mine
from tests.support.weeks import FIRST, weeks


@pytest.mark.parametrize("way", WIDTHS)
def test_from_the_brief_to_a_community_a_week_an_article_and_a_subject(browser, http, client, way):
    weeks(client)
    morning(browser, str(http.base_url), way, "/", "regattas")


def test_the_period_holds_across_views_and_cannot_run_backwards(page, client):
    weeks(client)
    page.goto("/")
    page.get_by_text("Dates").click()
    page.get_by_label("First day").fill("2024-05-08")
    page.get_by_label("Last day").fill("2024-05-07")
    assert "ends before" in page.get_by_label("Last day").evaluate("field => field.validationMessage")
    page.get_by_label("Last day").fill("2024-05-09")
    page.get_by_role("button", name="Show this period").click()
    page.get_by_role("link", name="Map", exact=True).click()
    page.locator(".map .wide .node").first.click()
    expect(page.locator(".heading")).to_contain_text("4 articles in this period")
    page.get_by_role("link", name="The period after").click()
    page.wait_for_url("**/communities/*?since=2024-05-10&until=2024-05-11")


def test_a_member_of_an_expansion_or_a_watchlist_is_excluded_with_a_click(page, client):
    mine(client)
    page.goto("/entities/Ada Vance")
    page.get_by_role("link", name="Find its circle").click()
    for seed in "Tom Reyez", "Tom Reyes":
        page.get_by_label("Add a seed").fill(seed)
        with page.expect_navigation():
            page.get_by_label("Add a seed").press("Enter")
        assert ("Did you mean Tom Reyes?" in page.locator("#members").inner_text()) == (seed == "Tom Reyez")
    joel = page.locator("#members li", has=page.locator(".entity", has_text="Joel Brandt"))
    expect(joel).to_contain_text(". Tied to")
    page.get_by_role("link", name="Exclude Joel Brandt").click()
    expect(page.locator("#excluded")).to_contain_text("Joel Brandt")
    expect(joel).to_have_count(0)

    page.get_by_label("Follow it as a watchlist").fill("bank")
    page.get_by_role("button", name="Watch").click()
    page.get_by_role("button", name="Readmit Joel Brandt").click()
    expect(joel).to_contain_text(". Tied to")
    page.get_by_role("button", name="Exclude Mira Castell").click()
    expect(page.locator("#excluded")).to_contain_text("Mira Castell")
    kept = client.watch.show("bank")
    assert [each.name for each in kept.seeds + kept.excluded] == ["Ada Vance", "Tom Reyes", "Mira Castell"]


def test_a_role_is_on_the_entitys_page_and_in_the_search_box(page, client):
    mine(client)
    client.store.rules.learn(Learned(roles={"person:ada-vance": "bank governor"}))
    page.goto("/")
    page.get_by_role("combobox").fill("ada")
    page.get_by_role("option", name="Ada Vance bank governor").click()
    expect(page.locator(".heading")).to_contain_text("bank governor")


def test_a_role_is_in_every_list_of_names(http, client):
    mine(client)
    client.watch.add("bank", ["Tom Reyes", "Joel Brandt"])
    client.store.rules.learn(Learned(roles={"person:ada-vance": "bank governor"}))
    lists = ["/entities", "/search?text=ada", "/entities/Tom Reyes", "/entities/Tom Reyes/neighbors"]
    community = client.communities("Ada Vance")[0].id
    for path in [*lists, "/watchlists/bank", "/expand?name=Tom Reyes", f"/communities/{community}"]:
        assert "bank governor" in http.get(path).text, path


def test_a_learned_alias_is_separated_on_the_page_and_no_other_is_offered(page, client):
    client.store.rules.learn(Learned({"person:a-vance": "person:ada-vance"}))
    client.store.articles.apply([record("a", "[Ada Vance], [ADA VANCE], [A Vance] and [Addie] met.")])
    client.curate.merge("Ada Vance", "Addie")
    page.goto("/entities/Ada Vance")
    expect(page.get_by_label("One of its names").get_by_role("option")).to_have_text(["A Vance"])
    page.get_by_role("button", name="Separate").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("A Vance")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Ada Vance")


def test_a_days_changes_come_weightiest_first(http, client):
    happened = [("Older", 1, 90), ("Slight", 2, 1), ("Heavy", 2, 40), ("Middling", 2, 7)]
    events = [
        Event(kind="grew", community="c1", title=title, time=f"2024-05-0{day}T12:00:00Z", weight=weight)
        for title, day, weight in happened
    ]
    with client.store.connection.redis.pipeline() as pipeline:
        client.store.events.add(pipeline, events)
        pipeline.execute()
    for path in "/", "/changes":
        text = http.get(path).text
        shown = sorted((each.title for each in events), key=text.index)
        assert shown == ["Heavy", "Middling", "Slight", "Older"]


def test_after_a_quiet_day_the_first_page_has_the_last_that_had_news(http, client):
    weeks(client).feeds.add("http://127.0.0.1:9/feed")
    assert "last day that had news" not in http.get("/").text
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("newsweave.client.session._DORMANT", client.store.clock() - FIRST)
        text = http.get("/").text
    assert "last day that had news" in text
    assert "Nora Quill" in text
