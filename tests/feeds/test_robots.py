import pytest

from newsweave.feeds.robots import Robots


@pytest.mark.parametrize(
    ("agent", "ours"),
    [
        *((name, False) for name in ("News", "n", "news*", "newsweaver", "newsweave-images", "weave", "")),
        *((name, True) for name in ("newsweave", "NewsWeave", "newsweave/0.1", "newsweave # the reader")),
    ],
)
def test_a_group_is_ours_by_the_whole_product_token(agent, ours):
    robots = Robots(
        f"User-agent: {agent}\rDisallow: /a\rCrawl-delay: 9\r\rUser-agent: *\rDisallow: /b".encode()
    )

    assert robots.allows("http://herald.example/a") is not ours
    assert robots.allows("http://herald.example/b") is ours
    assert robots.delay() == 9 * ours
