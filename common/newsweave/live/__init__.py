"""Work on the stored news that both the client and the scheduler do: watchlists and namesake flags."""
