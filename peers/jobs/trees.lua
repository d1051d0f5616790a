-- A node is {left, label, right}, and a leaf is false.
local function build(label, depth)
  if depth == 0 then return false end
  return { build(2 * label, depth - 1), label, build(2 * label + 1, depth - 1) }
end

local function total(tree)
  if not tree then return 0 end
  return total(tree[1]) + tree[2] + total(tree[3])
end

local max = math.max

local function height(tree)
  if not tree then return 0 end
  return 1 + max(height(tree[1]), height(tree[3]))
end

local score = 0
for root = 1, 10 do
  local tree = build(root, 15)
  score = score + total(tree) + height(tree)
end
return score
