#!lua flags=allow-oom
-- Hands a dead consumer's messages to a live one and removes it. In one step, because removing a consumer
-- that still has messages would leave them undelivered for ever.
local stream, group, dead, heir = KEYS[1], ARGV[1], ARGV[2], ARGV[3]
repeat
  local pending = redis.call('XPENDING', stream, group, '-', '+', 500, dead)
  for _, entry in ipairs(pending) do
    redis.call('XCLAIM', stream, group, heir, 0, entry[1], 'JUSTID')
  end
until #pending == 0
redis.call('XGROUP', 'DELCONSUMER', stream, group, dead)
