-- The log of changes, which store/changes.py describes and reads.

local LOG = 'nw:graph:log'                 -- sorted set: article by the number of its last change
local LOG_REMOVED = 'nw:graph:log:removed' -- the same for the latest articles that went
local LOG_HEAD = 'nw:graph:log:head'       -- hash: epoch, latest, checksum

local REMOVALS_KEPT = 10000
-- Lua's numbers are exact up to 2^53.
local MODULUS = 2 ^ 52

-- Numbers follow the server's clock, so that a server which lost its last writes gives none out twice.
local function log_changes(articles, removed)
  if not articles[1] then return end
  local head, time = redis.call('HMGET', LOG_HEAD, 'latest', 'checksum'), redis.call('TIME')
  local number = math.max(tonumber(head[1]) or 0, time[1] * 1e6 + time[2])
  local checksum, numbered, done = tonumber(head[2]) or 0, {}, {}
  for i, earlier in ipairs(call_each('ZMSCORE', LOG, articles)) do
    local article = articles[i]
    if not done[article] then
      done[article], number = true, number + 1
      checksum = (checksum - (tonumber(earlier) or 0) + (removed and 0 or number)) % MODULUS
      numbered[#numbered + 1] = number
      numbered[#numbered + 1] = article
    end
  end
  call_each('ZADD', removed and LOG_REMOVED or LOG, numbered)
  call_each('ZREM', removed and LOG or LOG_REMOVED, articles)
  if removed then redis.call('ZREMRANGEBYRANK', LOG_REMOVED, 0, -REMOVALS_KEPT - 1) end
  local latest = string.format('%.0f', number)
  redis.call('HSETNX', LOG_HEAD, 'epoch', latest)
  redis.call('HSET', LOG_HEAD, 'latest', latest, 'checksum', string.format('%.0f', checksum))
end

-- Arguments: articles about which the log may be wrong.
local function log_again(_, articles)
  local stored, gone = {}, {}
  for i, time in ipairs(call_each('ZMSCORE', ARTICLES, articles)) do
    table.insert(time and stored or gone, articles[i])
  end
  log_changes(stored, false)
  log_changes(gone, true)
  return #articles
end

redis.register_function{function_name = 'nw_log_again', callback = log_again, flags = {'allow-oom'}}
