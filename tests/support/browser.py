"""The machine's own Chromium, kept on loopback."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.needs import program

_PATIENCE_MILLISECONDS = 90_000
_ONLY_LOOPBACK = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-pings",
]


@contextmanager
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome", purpose="the tests of the web page")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*_ONLY_LOOPBACK, "--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def watched_page(browser, address, expected=()):
    """A page that fails the test if it logs an error, opens a dialog or sends a request elsewhere.

    `expected` has a part of each error and question that the test means to cause, in order.
    """
    faults = []
    with browser.new_context(base_url=address) as context:
        context.set_default_timeout(_PATIENCE_MILLISECONDS)
        expect.set_options(timeout=_PATIENCE_MILLISECONDS)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.accept()))
        context.on(
            "request", lambda request: request.url.startswith(f"{address}/") or faults.append(request.url)
        )
        yield page
    assert len(faults) == len(expected), faults
    assert all(part in fault for part, fault in zip(expected, faults, strict=True)), faults
