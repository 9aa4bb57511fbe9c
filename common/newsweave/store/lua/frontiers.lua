-- Live frontiers: for each watchlist, the grower's score of every outside entity with a neighbour inside.
-- The scores are those of mining/expansion/scores.py.

-- hash: watchlist to JSON {score, p, types, skipped}
local GROWERS = 'nw:frontiers:growers'
-- hash: entity to JSON {watchlist: true if it is inside, else [neighbours inside, count of the edges to them]}.
-- One read of it tells a whole batch which watchlists it concerns.
local TIES = 'nw:frontiers:ties'

local function watch_key(name, part) return 'nw:watch:' .. name .. ':' .. part end

local function log_factorial(n)
  if n < 20 then
    local product = 1
    for factor = 2, n do product = product * factor end
    return math.log(product)
  end
  local stirling = (n + 0.5) * math.log(n) - n + 0.5 * math.log(2 * math.pi)
  return stirling + 1 / (12 * n) - 1 / (360 * n ^ 3) + 1 / (1260 * n ^ 5)
end

-- The log of the binomial terms from k up to n, which must lie past the mode, where the terms only fall.
local function log_falling_tail(k, n, p)
  local sum, term, odds = 1, 1, p / (1 - p)
  for i = k, n - 1 do
    term = term * odds * (n - i) / (i + 1)
    sum = sum + term
    if term < 1e-16 * sum then break end
  end
  local choices = log_factorial(n) - log_factorial(k) - log_factorial(n - k)
  return choices + k * math.log(p) + (n - k) * math.log(1 - p) + math.log(sum)
end

local function binomial_surprise(k, n, p)
  if k > n * p then return -log_falling_tail(k, n, p) / math.log(10) end
  return math.abs(math.log10(1 - math.exp(log_falling_tail(n - k + 1, n, 1 - p))))
end

-- `sizes` remembers the entity's degree and strength from one watchlist to the next. No score may come out as
-- NaN, which would fail an article's write half-way; hence the floors, which bite only on damaged data.
local function frontier_score(grower, entity, tie, sizes)
  local neighbors, weight = tie[1], tie[2]
  if grower.score == 'neighbor-count' then return neighbors end
  if grower.score == 'juxtaposition-count' then return weight end
  if grower.score == 'juxtaposition-ratio' then
    sizes.strength = sizes.strength or tonumber(redis.call('HGET', STRENGTHS, entity)) or 0
    return weight / math.max(sizes.strength, 1)
  end
  sizes.degree = sizes.degree or redis.call('ZCARD', EDGES .. entity)
  local degree = math.max(sizes.degree, neighbors)
  if grower.score == 'neighbor-ratio' then return neighbors / degree end
  return binomial_surprise(neighbors, degree, grower.p)
end

local function admits(grower, entity)
  local kind = string.match(entity, '^[^:]*')
  if next(grower.types) then return grower.types[kind] end
  return not grower.skipped[kind]
end

local function read_ties(entities)
  local ties = {}
  for i, stored in ipairs(call_each('HMGET', TIES, entities)) do
    if stored then ties[entities[i]] = cjson.decode(stored) end
  end
  return ties
end

local function write_ties(ties, changed)
  local kept, gone = {}, {}
  for entity in pairs(changed) do
    if next(ties[entity]) then
      kept[#kept + 1] = entity
      kept[#kept + 1] = cjson.encode(ties[entity])
    else
      gone[#gone + 1] = entity
    end
  end
  call_each('HSET', TIES, kept)
  call_each('HDEL', TIES, gone)
end

-- Carries the change of one edge from an end that is inside some watchlists to the other end.
local function move_ties(growers, ties, retied, from, to, change)
  for name, role in pairs(ties[from]) do
    if role == true and growers[name] then
      local tie = ties[to] and ties[to][name]
      if not tie and admits(growers[name], to) then
        tie = {0, 0}
        ties[to] = ties[to] or {}
        ties[to][name] = tie
      end
      if tie and tie ~= true then
        tie[1] = tie[1] + math.min(change[4], 1) - math.min(change[3], 1)
        tie[2] = tie[2] + change[4] - change[3]
        retied[to] = true
      end
    end
  end
end

local function rescore(growers, ties, retied, new_degree)
  for entity, roles in pairs(ties) do
    local sizes, moved = {}, retied[entity] or new_degree[entity]
    for name, tie in pairs(roles) do
      local grower = tie ~= true and growers[name]
      if grower and tie[1] <= 0 then
        roles[name] = nil
        table.insert(grower.dropped, entity)
      elseif grower and (moved or grower.score == 'juxtaposition-ratio') then
        table.insert(grower.scored, frontier_score(grower, entity, tie, sizes))
        table.insert(grower.scored, entity)
      end
    end
  end
  for name, grower in pairs(growers) do
    call_each('ZADD', watch_key(name, 'frontier'), grower.scored)
    call_each('ZREM', watch_key(name, 'frontier'), grower.dropped)
  end
end

-- Called once by each atomic write, after the edges and strengths are stored. `changes` lists
-- {a, b, count before, count after} for every edge that moved, each edge once.
local function update_frontiers(changes)
  local stored = redis.call('HGETALL', GROWERS)
  if #stored == 0 then return end
  local growers, touched, new_degree, retied = {}, {}, {}, {}
  for i = 1, #stored, 2 do
    local grower = cjson.decode(stored[i + 1])
    grower.scored, grower.dropped = {}, {}
    growers[stored[i]] = grower
  end
  for _, change in ipairs(changes) do
    for side = 1, 2 do
      local entity = change[side]
      if new_degree[entity] == nil then touched[#touched + 1] = entity end
      new_degree[entity] = new_degree[entity] or change[3] == 0 or change[4] == 0
    end
  end
  local ties = read_ties(touched)
  for _, change in ipairs(changes) do
    if ties[change[1]] then move_ties(growers, ties, retied, change[1], change[2], change) end
    if ties[change[2]] then move_ties(growers, ties, retied, change[2], change[1], change) end
  end
  rescore(growers, ties, retied, new_degree)
  write_ties(ties, retied)
end

-- Every entity's place in one watchlist, in the form of TIES, counted from the edges.
local function count_ties(grower, inside)
  local roles = {}
  for _, member in ipairs(inside) do roles[member] = true end
  for _, member in ipairs(inside) do
    local edges = redis.call('ZRANGE', EDGES .. member, 0, -1, 'WITHSCORES')
    for i = 1, #edges, 2 do
      local neighbor = edges[i]
      if not roles[neighbor] and admits(grower, neighbor) then roles[neighbor] = {0, 0} end
      local tie = roles[neighbor]
      if tie and tie ~= true then tie[1], tie[2] = tie[1] + 1, tie[2] + tonumber(edges[i + 1]) end
    end
  end
  return roles
end

local function replace_roles(name, former, roles)
  local changed, entities = {}, {}
  for _, entity in ipairs(former) do changed[entity] = true end
  for entity in pairs(roles) do changed[entity] = true end
  for entity in pairs(changed) do entities[#entities + 1] = entity end
  local ties = read_ties(entities)
  for _, entity in ipairs(entities) do
    ties[entity] = ties[entity] or {}
    ties[entity][name] = roles[entity]
  end
  write_ties(ties, changed)
end

-- Adds the edges of one who has come inside to the ties of those who stay outside, or takes them away.
local function shift_ties(shifts, grower, member, sign, settled)
  local edges = redis.call('ZRANGE', EDGES .. member, 0, -1, 'WITHSCORES')
  for i = 1, #edges, 2 do
    local neighbor = edges[i]
    if not settled[neighbor] and admits(grower, neighbor) then
      local shift = shifts[neighbor] or {0, 0}
      shifts[neighbor], shift[1], shift[2] = shift, shift[1] + sign, shift[2] + sign * edges[i + 1]
    end
  end
end

local function tie_to(inside, grower, entity)
  local tie = {0, 0}
  for _, count in ipairs(admits(grower, entity) and call_each('ZMSCORE', EDGES .. entity, inside) or {}) do
    if count then tie[1], tie[2] = tie[1] + 1, tie[2] + count end
  end
  return tie
end

-- Changes who is inside at the cost of the edges of those who came or went. A famous member has very many.
local function move_inside(name, grower, inside)
  local inside_key, settled, came, went = watch_key(name, 'inside'), {}, {}, {}
  local former = redis.call('SMEMBERS', inside_key)
  for _, member in ipairs(former) do settled[member] = 'went' end
  for _, member in ipairs(inside) do
    if not settled[member] then came[#came + 1] = member end
    settled[member] = 'inside'
  end
  for _, member in ipairs(former) do
    if settled[member] == 'went' then went[#went + 1] = member end
  end
  local shifts, changed, entities = {}, {}, {}
  for _, member in ipairs(came) do shift_ties(shifts, grower, member, 1, settled); changed[member] = true end
  for _, member in ipairs(went) do shift_ties(shifts, grower, member, -1, settled); changed[member] = true end
  for entity in pairs(shifts) do changed[entity] = true end
  for entity in pairs(changed) do entities[#entities + 1] = entity end
  local ties = read_ties(entities)
  for _, entity in ipairs(entities) do
    local roles, shift = ties[entity] or {}, shifts[entity]
    local tie = type(roles[name]) == 'table' and roles[name] or {0, 0}
    roles[name] = shift and {tie[1] + shift[1], tie[2] + shift[2]}
      or settled[entity] == 'inside' or tie_to(inside, grower, entity)
    ties[entity] = roles
  end
  grower.scored, grower.dropped = {}, {}
  rescore({[name] = grower}, ties, changed, {})
  write_ties(ties, changed)
  call_each('ZREM', watch_key(name, 'frontier'), came)
  call_each('SREM', inside_key, went)
  call_each('SADD', inside_key, came)
  return 0
end

-- Arguments: the watchlist, its grower (empty to remove the frontier), and a JSON list of those inside.
redis.register_function('nw_frontier_build', function(_, arguments)
  local name, inside = arguments[1], cjson.decode(arguments[3])
  local grower = arguments[2] ~= '' and cjson.decode(arguments[2])
  if redis.call('HGET', GROWERS, name) == arguments[2] then return move_inside(name, grower, inside) end
  local frontier_key, inside_key = watch_key(name, 'frontier'), watch_key(name, 'inside')
  local roles, scored = count_ties(grower, inside), {}
  for entity, tie in pairs(roles) do
    if tie ~= true then
      scored[#scored + 1] = frontier_score(grower, entity, tie, {})
      scored[#scored + 1] = entity
    end
  end
  replace_roles(name, redis.call('ZUNION', 2, frontier_key, inside_key), roles)
  redis.call('DEL', frontier_key, inside_key)
  call_each('ZADD', frontier_key, scored)
  call_each('SADD', inside_key, inside)
  if grower then return redis.call('HSET', GROWERS, name, arguments[2]) end
  return redis.call('HDEL', GROWERS, name)
end)

-- How many entities of a watchlist's frontier differ from a recount, or -1 if it has no grower.
local function count_frontier_errors(_, arguments)
  local name = arguments[1]
  local stored = redis.call('HGET', GROWERS, name)
  if not stored then return -1 end
  local grower, frontier_key = cjson.decode(stored), watch_key(name, 'frontier')
  local wrong, surplus = 0, redis.call('ZCARD', frontier_key)
  for entity, tie in pairs(count_ties(grower, redis.call('SMEMBERS', watch_key(name, 'inside')))) do
    local kept = (read_ties({entity})[entity] or {})[name]
    local right = kept and cjson.encode(kept) == cjson.encode(tie)
    if tie ~= true then
      local score = tonumber(redis.call('ZSCORE', frontier_key, entity))
      if score then surplus = surplus - 1 end
      right = right and score and math.abs(score - frontier_score(grower, entity, tie, {})) < 1e-9
    end
    if not right then wrong = wrong + 1 end
  end
  return wrong + surplus
end

redis.register_function{
  function_name = 'nw_frontier_errors', flags = {'no-writes'}, callback = count_frontier_errors,
}
