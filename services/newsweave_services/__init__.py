"""The processes of newsweave: its stages, their supervisor, and the command line."""
