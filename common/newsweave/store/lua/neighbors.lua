-- FCALL_RO nw_neighbors 0 ID LIMIT: rows of id, count, pmi, mi, npmi, the highest count first.
-- Without a limit, or with one below 1, all of them. The formulas are those of mining/association.py.
local function neighbors(_, args)
  local limit = tonumber(args[2] or '0')
  if not args[1] or not limit or limit % 1 ~= 0 then
    return redis.error_reply('ERR usage: FCALL_RO nw_neighbors 0 ID LIMIT, where LIMIT is a whole number')
  end
  local last = (limit < 1 or limit > 2 ^ 31) and -1 or limit - 1
  local flat = redis.call('ZREVRANGE', EDGES .. args[1], 0, last, 'WITHSCORES')
  local total = tonumber(redis.call('HGET', TOTALS, 'pairs'))
  local own = tonumber(redis.call('HGET', STRENGTHS, args[1]))
  local others, rows = every(2, flat, 1), {}
  for i, strength in ipairs(call_each('HMGET', STRENGTHS, others)) do
    local count = tonumber(flat[2 * i])
    local pmi = math.log(count * total / (own * strength)) / math.log(2)
    local npmi = count < total and pmi * math.log(2) / math.log(total / count) or 0
    -- As text, because Redis cuts a Lua number to an integer.
    rows[i] = {others[i], count, tostring(pmi), tostring(count / total * pmi), tostring(npmi)}
  end
  return rows
end

redis.register_function{function_name = 'nw_neighbors', callback = neighbors, flags = {'no-writes'}}
