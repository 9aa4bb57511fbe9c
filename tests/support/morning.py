"""A monitor's morning in a browser: the brief, a community, a week, an article and a subject."""

from datetime import date
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from tests.support.browser import watched_page

WIDTHS = {"desktop": 1280, "phone": 375, "keyboard": 1280}
_MOST_TABS = 400


def morning(browser, address, way, start, subject, seen=lambda step, page: None):
    """Goes through it in one of the ways of `WIDTHS`, and gives `seen` the page at each step."""
    # The one request that leaves the page is for the article, and is answered here.
    with watched_page(browser, address, expected=["http"]) as page:
        page.route(lambda url: not url.startswith(f"{address}/"), lambda route: route.fulfill(body="Story"))
        page.set_viewport_size({"width": WIDTHS[way], "height": 800})

        def follow(link):
            with page.expect_navigation():
                if way == "keyboard":
                    _tab_to(page, link)
                    page.keyboard.press("Enter")
                else:
                    link.click()

        def check(step):
            assert page.evaluate("document.documentElement.scrollWidth") <= WIDTHS[way], step
            seen(step, page)

        page.goto(start)
        check("brief")
        first = page.locator("#moved h3 a").first
        title = first.inner_text()
        follow(first)
        expect(page.get_by_role("heading", level=1)).to_have_text(title)
        check("community")

        with page.expect_navigation():
            _pick_a_week(page, way)
        week = _period(page)
        assert (date.fromisoformat(week[1]) - date.fromisoformat(week[0])).days == 6
        expect(page.get_by_role("heading", level=1)).to_have_text(title)
        days = page.locator("#articles time").evaluate_all("all => all.map(each => each.dateTime)")
        assert days
        assert all(week[0] <= day[:10] <= week[1] for day in days)
        check("week")

        article = page.locator("#articles .headline a").first
        link = article.evaluate("link => link.href")
        follow(article)
        assert page.url == link
        page.go_back()

        if way == "keyboard":
            page.keyboard.press("/")
        else:
            page.get_by_role("combobox").click()
        page.keyboard.type(subject)
        option = page.get_by_role("option", name=f"News about “{subject}”")
        expect(option).to_be_visible()
        with page.expect_navigation():
            if way == "keyboard":
                page.keyboard.press("ArrowUp")
                page.keyboard.press("Enter")
            else:
                option.click()
        assert _period(page) == week
        follow(page.get_by_role("navigation", name="Period").get_by_role("link", name="All time"))
        expect(page.locator("#communities")).to_contain_text(subject[:-1], ignore_case=True)
        expect(page.locator("#articles ol")).to_contain_text(subject[:-1], ignore_case=True)
        check("subject")


def _period(page):
    query = parse_qs(urlsplit(page.url).query)
    return query["since"][0], query["until"][0]


def _tab_to(page, target):
    element = target.element_handle()
    for _ in range(_MOST_TABS):
        page.keyboard.press("Tab")
        if element.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"The Tab key never reaches {target}.")


def _pick_a_week(page, way):
    """The last that has news: one bar of a timeline in weeks, or seven of one in days."""
    bars = page.locator(".timeline a")
    labels = bars.evaluate_all("all => all.map(each => each.ariaLabel)")
    last = max(place for place, label in enumerate(labels) if not label.endswith(": 0 articles"))
    first = last - 6 * ("Pick a day" in page.locator(".timeline").inner_text())
    if way == "keyboard":
        current = page.locator(".timeline a[aria-current]")
        _tab_to(page, current.first if current.count() else bars.last)
        for key in ["Home", *["ArrowRight"] * first, *["Shift+ArrowRight"] * (last - first), "Enter"]:
            page.keyboard.press(key)
    else:
        bars.nth(first).hover()
        page.mouse.down()
        bars.nth(last).hover()
        page.mouse.up()
