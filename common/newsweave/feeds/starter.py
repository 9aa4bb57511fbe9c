"""The well-known English news feeds that `up --starter` subscribes to."""

STARTER_FEEDS = (
    "https://feeds.bbci.co.uk/news/world/rss.xml",
    "https://feeds.bbci.co.uk/news/business/rss.xml",
    "https://feeds.bbci.co.uk/news/politics/rss.xml",
    "https://www.theguardian.com/world/rss",
    "https://www.theguardian.com/us-news/rss",
    "https://rss.nytimes.com/services/xml/rss/nyt/HomePage.xml",
    "https://rss.nytimes.com/services/xml/rss/nyt/World.xml",
    "https://feeds.washingtonpost.com/rss/world",
    "https://www.latimes.com/world-nation/rss2.0.xml",
    "https://feeds.npr.org/1001/rss.xml",
    "https://www.cbsnews.com/latest/rss/main",
    "https://feeds.foxnews.com/foxnews/latest",
    "https://www.cnbc.com/id/100003114/device/rss/rss.html",
    "https://rss.politico.com/playbook.xml",
    "https://www.aljazeera.com/xml/rss/all.xml",
    "https://www.france24.com/en/rss",
    "https://rss.dw.com/rdf/rss-en-all",
    "https://feeds.feedburner.com/ndtvnews-world-news",
    "https://www.thehindu.com/feeder/default.rss",
    "https://timesofindia.indiatimes.com/rssfeedstopstories.cms",
)
