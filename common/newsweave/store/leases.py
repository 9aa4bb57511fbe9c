"""Leases: the right to be the only one doing a job, which runs out unless it is renewed."""

from newsweave.store.connection import Connection, lua


class Leases:
    def __init__(self, connection: Connection) -> None:
        self._hold = connection.redis.register_script(lua("hold_lease.lua"))
        self._release = connection.redis.register_script(lua("release_lease.lua"))

    def hold(self, name: str, owner: str, seconds: float) -> bool:
        """Take the lease, or renew it. False while another owner has it."""
        return bool(self._hold([self.key(name)], [owner, max(1, round(seconds * 1000))]))

    def release(self, name: str, owner: str) -> None:
        """Give the lease up, if it is still this owner's."""
        self._release([self.key(name)], [owner])

    @staticmethod
    def key(name: str) -> str:
        """The string that holds the owner, for a transaction to WATCH. A renewal also counts as a change."""
        return f"nw:run:lease:{name}"
