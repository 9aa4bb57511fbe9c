-- Adds tallies to the graph and takes them away. A batch's changes are summed first, so that each key is
-- written once however many of its articles touch it. store/tally.py describes a tally.

local MENTIONS = 'nw:graph:mentions:'     -- .. entity; sorted set: article by time
local REDIRECTED = 'nw:graph:redirected:' -- .. extractor's id; set: articles that do not count it as itself
local SPELLINGS = 'nw:graph:spellings:'   -- .. entity; hash: "slug spelling" to number of articles
local SEARCH = 'nw:graph:search'          -- sorted set, by text: see store/names.py
local TYPED = 'nw:graph:typed:'           -- .. type; sorted set: see store/ranking.py

local COMMON_TYPES = {person = true, org = true, place = true}

local function new_batch()
  return {articles = 0, entities = {}, edges = {}, spellings = {}, mentions = {}}
end

local function add_to(rows, row, column, amount)
  local cells = rows[row]
  if cells then
    cells[column] = (cells[column] or 0) + amount
  else
    rows[row] = {[column] = amount}
  end
end

-- `sign` is 1 or -1. An article's old tally must be taken away before its new one is added.
local function count_tally(batch, article, tally, sign)
  local published, counted, entities, edges, spellings, redirected = unpack(tally, 3)
  if counted then batch.articles = batch.articles + sign end
  for i, entity in ipairs(entities) do
    batch.entities[entity] = (batch.entities[entity] or 0) + sign
    local mentions = batch.mentions[entity]
    if not mentions then
      mentions = {}
      batch.mentions[entity] = mentions
    end
    mentions[article] = sign > 0 and published
    for _, spelling in ipairs(spellings[i]) do add_to(batch.spellings, entity, spelling, sign) end
  end
  for i = 1, #edges, 3 do
    add_to(batch.edges, entities[edges[i]], entities[edges[i + 1]], sign * edges[i + 2])
  end
  for _, entity in ipairs(redirected) do
    redis.call(sign > 0 and 'SADD' or 'SREM', REDIRECTED .. entity, article)
  end
end

-- Replaces the tally of an article that is in the batch only once. Most of its entities stay as they are.
local function replace_tally(batch, article, old, new)
  count_tally(batch, article, old, -1)
  count_tally(batch, article, new, 1)
  for _, entity in ipairs(old[3] == new[3] and old[5] or {}) do
    local mentions = batch.mentions[entity]
    if mentions[article] then mentions[article] = nil end
  end
end

-- Adds amounts to the members of one hash or sorted set, and removes those that reach zero.
local function store_sums(key, amounts, is_hash)
  local members, kept, gone = {}, {}, {}
  for member, amount in pairs(amounts) do
    if amount ~= 0 then members[#members + 1] = member end
  end
  for i, before in ipairs(call_each(is_hash and 'HMGET' or 'ZMSCORE', key, members)) do
    local member = members[i]
    local after = (before or 0) + amounts[member]
    if after <= 0 then
      gone[#gone + 1] = member
    else
      local n = #kept
      if is_hash then kept[n + 1], kept[n + 2] = member, after else kept[n + 1], kept[n + 2] = after, member end
    end
  end
  call_each(is_hash and 'HSET' or 'ZADD', key, kept)
  call_each(is_hash and 'HDEL' or 'ZREM', key, gone)
end

local function store_edges(edges)
  local changes, strengths, total, born = {}, {}, 0, 0
  for a, row in pairs(edges) do
    local key = EDGES .. a
    for b, amount in pairs(row) do
      if amount ~= 0 then
        local count = redis.call('ZINCRBY', key, amount, b)
        local after = tonumber(count)
        if after > 0 then
          redis.call('ZADD', EDGES .. b, count, a)
          if after == amount then born = born + 1 end
        else
          redis.call('ZREM', key, b)
          redis.call('ZREM', EDGES .. b, a)
          born = born - 1
        end
        strengths[a] = (strengths[a] or 0) + amount
        strengths[b] = (strengths[b] or 0) + amount
        total = total + amount
        changes[#changes + 1] = {a, b, after - amount, after}
      end
    end
  end
  store_sums(STRENGTHS, strengths, true)
  return changes, total, born
end

local function store_mentions(mentions)
  for entity, articles in pairs(mentions) do
    local added, removed = {}, {}
    for article, published in pairs(articles) do
      if published then
        local n = #added
        added[n + 1], added[n + 2] = published, article
      else
        removed[#removed + 1] = article
      end
    end
    if added[1] then call_each('ZADD', MENTIONS .. entity, added) end
    if removed[1] then call_each('ZREM', MENTIONS .. entity, removed) end
  end
end

-- Appends the index entries of one spelling: its whole slug, and what follows each of its first words.
local function list_entries(entries, entity, spelling, scored)
  local rest, mark = string.match(spelling, '^[^ ]*'), ' = '
  for _ = 1, 8 do
    if scored then entries[#entries + 1] = '0' end
    entries[#entries + 1] = rest .. mark .. entity
    rest, mark = string.match(rest, '%-(.+)'), ' > '
    if not rest then return end
  end
end

local function store_spellings(spellings)
  local added, removed = {}, {}
  for entity, amounts in pairs(spellings) do
    local key, lost = SPELLINGS .. entity, false
    for spelling, amount in pairs(amounts) do
      if amount ~= 0 then
        local after = redis.call('HINCRBY', key, spelling, amount)
        if after <= 0 then
          redis.call('HDEL', key, spelling)
          list_entries(removed, entity, spelling, false)
          lost = true
        elseif after == amount then
          list_entries(added, entity, spelling, true)
        end
      end
    end
    if lost then -- The spellings that remain may share entries with the one that went.
      for _, spelling in ipairs(redis.call('HKEYS', key)) do list_entries(added, entity, spelling, true) end
    end
  end
  call_each('ZREM', SEARCH, removed)
  call_each('ZADD', SEARCH, added)
end

local function rank_by_type(entity)
  local kind = string.match(entity, '^[^:]*')
  if COMMON_TYPES[kind] then return end
  local count = redis.call('ZSCORE', ENTITIES, entity)
  if count then redis.call('ZADD', TYPED .. kind, count, entity) else redis.call('ZREM', TYPED .. kind, entity) end
end

local function store_batch(batch)
  local changes, total, born = store_edges(batch.edges)
  store_sums(TOTALS, {articles = batch.articles, edges = born, pairs = total}, true)
  store_sums(ENTITIES, batch.entities, false)
  for entity, amount in pairs(batch.entities) do
    if amount ~= 0 then rank_by_type(entity) end
  end
  store_mentions(batch.mentions)
  store_spellings(batch.spellings)
  if changes[1] then update_frontiers(changes) end
end

-- Arguments: the cursor of a scan of the entities. Returns the next.
local function rank_some_by_type(_, args)
  local cursor, found = unpack(redis.call('ZSCAN', ENTITIES, args[1], 'COUNT', 5000))
  for i = 1, #found, 2 do rank_by_type(found[i]) end
  if cursor == '0' then redis.call('HSET', META, 'typed', 1) end
  return cursor
end

redis.register_function{function_name = 'nw_rank_by_type', callback = rank_some_by_type, flags = {'allow-oom'}}
