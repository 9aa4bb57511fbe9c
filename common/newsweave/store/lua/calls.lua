-- Shared by the files of the function library, which are loaded as one.

local META = 'nw:meta'                 -- hash: format, window
local TOTALS = 'nw:graph:totals'       -- hash: articles, edges, pairs (N)
local ARTICLES = 'nw:graph:articles'   -- sorted set: article by time
local ENTITIES = 'nw:graph:entities'   -- sorted set: entity by number of articles
local STRENGTHS = 'nw:graph:strengths' -- hash: entity to c(a)
local EDGES = 'nw:graph:edges:'        -- .. entity; sorted set: neighbour by count

-- Lua cannot unpack more than a few thousand values at once. Even, so that pairs stay together.
local CHUNK = 2000

-- Runs `command key values...` over any number of values, and joins the replies that are lists.
local function call_each(command, key, values)
  local replies = {}
  for first = 1, #values, CHUNK do
    local reply = redis.call(command, key, unpack(values, first, math.min(first + CHUNK - 1, #values)))
    if type(reply) == 'table' then
      if #values <= CHUNK then return reply end
      for i = 1, #reply do replies[#replies + 1] = reply[i] end
    end
  end
  return replies
end
