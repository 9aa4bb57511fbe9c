"""From the miner's groups to what is published: lasting ids, wording, beats and events."""
