-- The number of steps from n down to 1.
local function steps(n)
  local taken = 0
  while n ~= 1 do
    if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
    taken = taken + 1
  end
  return taken
end

local longest = 0
for n = 1, 30000 do
  longest = math.max(longest, steps(n))
end
return longest
