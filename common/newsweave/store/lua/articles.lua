-- The atomic writes: apply, recount and retract articles, and change the rules. Each may be repeated.

local RECORDS = 'nw:records'           -- hash: article to its record
local RULES = 'nw:rules'               -- hash: version, configured, corrections, mark
local TALLIES = 'nw:graph:tallies'     -- hash: article to what it adds to the graph
local OUTDATED = 'nw:graph:outdated'   -- set: articles still counted under earlier rules
local PAUSED = 'nw:run:paused'         -- exists while verify or backup reads

-- Why a write that was prepared under some version of the rules cannot go ahead, if it cannot.
local function obstacle(version)
  if redis.call('EXISTS', PAUSED) == 1 then return 'paused' end
  if version and version ~= (redis.call('HGET', RULES, 'version') or '') then return 'stale' end
end

local function stored_tallies(articles)
  local tallies = {}
  for i, packed in ipairs(call_each('HMGET', TALLIES, articles)) do
    tallies[articles[i]] = packed and cmsgpack.unpack(packed)
  end
  return tallies
end

local function every(step, values, first)
  local taken = {}
  for i = first, #values, step do taken[#taken + 1] = values[i] end
  return taken
end

local function append(list, first, second)
  local n = #list
  list[n + 1], list[n + 2] = first, second
end

local function finish(batch, articles, removed)
  if not articles[1] then return end
  store_batch(batch)
  log_changes(articles, removed)
end

-- A tally starts with the time of the fetch and the digest, which order the versions of an article.
local function supersedes(new, old)
  return new[1] > old[1] or (new[1] == old[1] and new[2] > old[2])
end

-- Arguments: rules version, now, then article, record, tally for each. Returns the outcome of each.
local function apply(_, args)
  local refusal = obstacle(args[1])
  if refusal then return refusal end
  local days = tonumber(redis.call('HGET', META, 'window') or '')
  local cutoff = days and tonumber(args[2]) - days * 86400
  local current = stored_tallies(every(3, args, 3))
  local batch, outcomes, changed, records, tallies, times = new_batch(), {}, {}, {}, {}, {}
  for i = 3, #args, 3 do
    local article, new = args[i], cmsgpack.unpack(args[i + 2])
    local old, outcome = current[article], nil
    if old and not supersedes(new, old) then
      outcome = 'repeated'
    elseif cutoff and tonumber(new[3]) < cutoff then
      outcome = 'expired'
    else
      outcome = not new[4] and 'forgotten' or old and 'replaced' or 'applied'
      if old then count_tally(batch, article, old, -1) end
      count_tally(batch, article, new, 1)
      current[article] = new
      changed[#changed + 1] = article
      append(records, article, args[i + 1])
      append(tallies, article, args[i + 2])
      append(times, new[3], article)
    end
    outcomes[#outcomes + 1] = outcome
  end
  call_each('HSET', RECORDS, records)
  call_each('HSET', TALLIES, tallies)
  call_each('ZADD', ARTICLES, times)
  finish(batch, changed)
  return outcomes
end

-- Arguments: rules version, then article, tally for each; the tally is empty if the record was not found.
local function recount(_, args)
  local refusal = obstacle(args[1])
  if refusal then return refusal end
  local articles = every(2, args, 2)
  local current, batch, changed = stored_tallies(articles), new_batch(), {}
  for i = 2, #args, 2 do
    local article = args[i]
    local old, new = current[article], args[i + 1] ~= '' and cmsgpack.unpack(args[i + 1])
    -- An article that was replaced since it was read is already counted under these rules.
    if new and redis.call('HEXISTS', RECORDS, article) == 1 and not (old and supersedes(old, new)) then
      if old then replace_tally(batch, article, old, new) else count_tally(batch, article, new, 1) end
      redis.call('HSET', TALLIES, article, args[i + 1])
      redis.call('ZADD', ARTICLES, new[3], article)
      changed[#changed + 1] = article
    end
  end
  call_each('SREM', OUTDATED, articles)
  finish(batch, changed)
  return #changed
end

-- Arguments: a time before which they were published, or '', then articles. Returns how many were there.
local function retract(_, args)
  local refusal = obstacle()
  if refusal then return refusal end
  local before, batch, articles, changed = tonumber(args[1]), new_batch(), {}, {}
  for article, tally in pairs(stored_tallies(every(1, args, 2))) do
    if not (tally and before and tonumber(tally[3]) >= before) then
      articles[#articles + 1] = article
      if tally then
        count_tally(batch, article, tally, -1)
        changed[#changed + 1] = article
      end
    end
  end
  call_each('HDEL', RECORDS, articles)
  call_each('HDEL', TALLIES, articles)
  call_each('ZREM', ARTICLES, articles)
  finish(batch, changed, true)
  return #changed
end

-- Arguments: old version, new version, the writes, and the entities and articles that are affected.
-- A write is a hash, the fields and values to set, and the fields to remove.
local function change_rules(_, args)
  local refusal = obstacle(args[1])
  if refusal then return refusal end
  local entities, articles = cmsgpack.unpack(args[4]), cmsgpack.unpack(args[5])
  redis.call('HSET', RULES, 'version', args[2])
  for _, write in ipairs(cmsgpack.unpack(args[3])) do
    call_each('HSET', write[1], write[2])
    call_each('HDEL', write[1], write[3])
  end
  for _, entity in ipairs(entities) do
    call_each('SADD', OUTDATED, redis.call('ZRANGE', MENTIONS .. entity, 0, -1))
    call_each('SADD', OUTDATED, redis.call('SMEMBERS', REDIRECTED .. entity))
  end
  call_each('SADD', OUTDATED, articles)
  return 1
end

local function set_window(_, args)
  return redis.call('HSET', META, 'window', args[1])
end

-- Arguments: a token, and seconds.
local function pause(_, args)
  return redis.call('SET', PAUSED, args[1], 'NX', 'EX', args[2])
end

redis.register_function('nw_apply', apply)
redis.register_function('nw_recount', recount)
redis.register_function('nw_change_rules', change_rules)
-- A backup and a shorter window are the way out of a full server, so these run even then.
redis.register_function{function_name = 'nw_pause', callback = pause, flags = {'allow-oom'}}
redis.register_function{function_name = 'nw_retract', callback = retract, flags = {'allow-oom'}}
redis.register_function{function_name = 'nw_set_window', callback = set_window, flags = {'allow-oom'}}
