"""From a site to articles: fetching, feeds, sitemaps, OPML and pages."""
