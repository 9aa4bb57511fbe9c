-- The JSON of communities in the order of KEYS[1], read in one step so that no run comes between.
-- KEYS[2], if given, is a set to choose from. ARGV: the prefix of a community's key, the last rank or -1.
local ids = KEYS[2] and redis.call('ZINTER', 2, KEYS[1], KEYS[2]) or redis.call('ZRANGE', KEYS[1], 0, ARGV[2])
local found = {}
for position, id in ipairs(ids) do
  found[position] = redis.call('GET', ARGV[1] .. id)
end
return found
