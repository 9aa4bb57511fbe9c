"""The window as arrays of integers, which identity and mining both work on. Its text stays in the store."""
