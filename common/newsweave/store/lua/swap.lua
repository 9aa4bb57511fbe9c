-- Compare and swap over several hashes: runs the writes only if every field is still as it was read.
-- ARGV is a run of steps, each led by its length. The checks come first, each as `CHECK key fields...
-- values...`, with '' for a missing value. Any other step is a command.

local at = 1
while at <= #ARGV do
  local last = at + tonumber(ARGV[at])
  if ARGV[at + 1] == 'CHECK' then
    local count = (last - at - 2) / 2
    local values = redis.call('HMGET', unpack(ARGV, at + 2, at + 2 + count))
    for place = 1, count do
      if (values[place] or '') ~= ARGV[at + 2 + count + place] then
        return 0
      end
    end
  else
    redis.call(unpack(ARGV, at + 1, last))
  end
  at = last + 1
end
return 1
