"""Sentences, words and terms."""
