-- The feed list and its leases. ARGV[1] names the operation. Time is the server's, so that crawlers on
-- machines whose clocks disagree still agree on what is due.
--
-- A lease is a feed's due time moved into the future, with the owner noted: when a crawler dies, its feeds
-- simply fall due again.
local feeds, due, spellings, owners = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6
local operations = {}

local function entries(id)
    return 'nw:feed:' .. id .. ':entries'
end

-- Then (id, JSON) for each feed. Answers with the id that each goes by.
function operations.add()
    local ids = {}
    for i = 2, #ARGV, 2 do
        local id = redis.call('HGET', spellings, ARGV[i]) or ARGV[i]
        redis.call('HSETNX', feeds, id, ARGV[i + 1])
        if redis.call('HEXISTS', owners, id) == 0 then
            redis.call('ZADD', due, now, id)
        end
        ids[#ids + 1] = id
    end
    return ids
end

local function remove(id)
    redis.call('HDEL', feeds, id)
    redis.call('HDEL', owners, id)
    redis.call('ZREM', due, id)
    redis.call('UNLINK', entries(id))
    local known = redis.call('HGETALL', spellings)
    for i = 1, #known, 2 do
        if known[i + 1] == id then
            redis.call('HDEL', spellings, known[i])
        end
    end
end

function operations.remove()
    remove(ARGV[2])
end

-- Owner, seconds, how many, how many for one host, then a host for each poll that the owner has in hand.
function operations.claim()
    local busy, claimed = {}, {}
    for i = 6, #ARGV do
        busy[ARGV[i]] = (busy[ARGV[i]] or 0) + 1
    end
    for _, id in ipairs(redis.call('ZRANGEBYSCORE', due, '-inf', now)) do
        local host = string.match(id, '^[^/]*')
        if redis.call('HEXISTS', feeds, id) == 0 then
            -- A backup taken while the feed was being removed.
            redis.call('ZREM', due, id)
        elseif (busy[host] or 0) < tonumber(ARGV[5]) then
            busy[host] = (busy[host] or 0) + 1
            redis.call('ZADD', due, now + ARGV[3], id)
            redis.call('HSET', owners, id, ARGV[2])
            claimed[#claimed + 1] = redis.call('HGET', feeds, id)
            if #claimed == tonumber(ARGV[4]) then
                break
            end
        end
    end
    return claimed
end

-- Owner, seconds, then ids. Answers with those that the owner still holds. No seconds gives them back.
function operations.renew()
    local held = {}
    for i = 4, #ARGV do
        if redis.call('HGET', owners, ARGV[i]) == ARGV[2] then
            redis.call('ZADD', due, now + ARGV[3], ARGV[i])
            held[#held + 1] = ARGV[i]
            if tonumber(ARGV[3]) == 0 then
                redis.call('HDEL', owners, ARGV[i])
            end
        end
    end
    return held
end

-- Owner, id, JSON, the seconds until the next poll or '' to keep the lease, then (key, mark or '') pairs.
function operations.save()
    local id = ARGV[3]
    if redis.call('HGET', owners, id) ~= ARGV[2] then
        return 0
    end
    redis.call('HSET', feeds, id, ARGV[4])
    for i = 6, #ARGV, 2 do
        if ARGV[i + 1] == '' then
            redis.call('HDEL', entries(id), ARGV[i])
        else
            redis.call('HSET', entries(id), ARGV[i], ARGV[i + 1])
        end
    end
    if ARGV[5] ~= '' then
        redis.call('ZADD', due, now + ARGV[5], id)
        redis.call('HDEL', owners, id)
    end
    return 1
end

-- Id, and the id that its new address would have. Answers 0 if that is another subscription, which stays.
function operations.move()
    local id, spelling = ARGV[2], ARGV[3]
    local holder = redis.call('HGET', spellings, spelling) or spelling
    if holder == id or redis.call('HEXISTS', feeds, id) == 0 then
        return 1
    end
    if redis.call('HEXISTS', feeds, holder) == 0 then
        redis.call('HSET', spellings, spelling, id)
        return 1
    end
    remove(id)
    redis.call('HSET', spellings, id, holder)
    return 0
end

-- A host's hash of paragraphs, a page, the hash's seconds and greatest size, then the page's fingerprints.
-- Each leads to the first page that had it: after "=" until another page has it too, and then after "+".
function operations.note()
    local key, page = ARGV[2], ARGV[3]
    if redis.call('HLEN', key) > tonumber(ARGV[5]) then
        redis.call('UNLINK', key)
    end
    for i = 6, #ARGV do
        local first = redis.call('HGET', key, ARGV[i])
        if not first then
            redis.call('HSET', key, ARGV[i], '=' .. page)
        elseif first ~= '=' .. page then
            redis.call('HSET', key, ARGV[i], '+' .. string.sub(first, 2))
        end
    end
    redis.call('EXPIRE', key, ARGV[4])
end

return operations[ARGV[1]]()
