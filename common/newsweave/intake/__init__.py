"""What is let in: an article is completed, checked for its language, and compared with known copies."""
