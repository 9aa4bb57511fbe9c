#!lua flags=allow-oom
-- Records a heartbeat and drops those that ran out. It goes by the server's clock, since the machines' clocks
-- may differ, and is allowed on a full server, so that a stage can say that this is why it waits.
local beats, deadlines = KEYS[1], KEYS[2]
local process, beat, seconds = ARGV[1], ARGV[2], ARGV[3]
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6
redis.call('HSET', beats, process, beat)
redis.call('ZADD', deadlines, now + seconds, process)
for _, silent in ipairs(redis.call('ZRANGE', deadlines, '-inf', now, 'BYSCORE')) do
  redis.call('HDEL', beats, silent)
  redis.call('ZREM', deadlines, silent)
end
