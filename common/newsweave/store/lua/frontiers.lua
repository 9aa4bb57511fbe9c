-- Called once by each atomic write, after the edges and strengths are stored. `changes` lists
-- {a, b, count before, count after} for every edge that moved, each edge once.
local function update_frontiers(changes)
end
