"""What many articles show together: who is who, which names are outlets, and what is boilerplate."""
