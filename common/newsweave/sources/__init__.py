"""Bytes to articles: feeds, sitemaps, OPML, pages, files, dates and near-duplicates."""
