"""What stands out in the news of a period."""
