"""An outside program that reads the public keys all the while, and notes any half of a run that it sees."""

import threading
from contextlib import suppress

import redis

# One script, so that what it reads is the state at one instant. Returns the run and what is wrong.
_LOOK = """#!lua flags=no-writes
local ranking, memberships, wrong = redis.call('ZRANGE', 'nw:communities', 0, -1), 0, {}
for _, id in ipairs(ranking) do
  local text = redis.call('GET', 'nw:community:' .. id)
  if not text then table.insert(wrong, id .. ' is ranked and not stored') end
  for _, member in ipairs(text and cjson.decode(text).members or {}) do
    memberships = memberships + 1
    if redis.call('SISMEMBER', 'nw:entity:' .. member.id .. ':communities', id) == 0 then
      table.insert(wrong, member.id .. ' does not list ' .. id)
    end
  end
end
for _, key in ipairs(redis.call('KEYS', 'nw:entity:*:communities')) do
  memberships = memberships - redis.call('SCARD', key)
end
if memberships ~= 0 then table.insert(wrong, 'an entity lists a community that it is not in') end
if #redis.call('KEYS', 'nw:community:*') ~= #ranking then table.insert(wrong, 'a community is not ranked') end
return {redis.call('HGET', 'nw:mining:run', 'token') or '', wrong}
"""


class Reader:
    def __init__(self, server_socket):
        self.runs, self.wrong = set(), []
        self._redis = redis.Redis(unix_socket_path=str(server_socket), decode_responses=True)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._read, daemon=True)
        self._thread.start()

    def close(self):
        self._done.set()
        self._thread.join()
        self._redis.close()

    def _read(self):
        while not self._done.wait(0.02):
            with suppress(redis.ConnectionError, redis.TimeoutError):
                run, wrong = self._redis.eval(_LOOK, 0)
                self.runs.add(run)
                self.wrong += wrong
