-- Whether the point stays within the circle of radius 2 for 100 steps.
local function inside(cx, cy)
  local x, y = 0.0, 0.0
  for _ = 1, 100 do
    if x * x + y * y > 4.0 then return false end
    x, y = x * x - y * y + cx, 2.0 * x * y + cy
  end
  return true
end

local function coordinate(start, pixel) return start + pixel / 100.0 end

local count = 0
for row = 0, 249 do
  for column = 0, 249 do
    if inside(coordinate(-2.0, column), coordinate(-1.25, row)) then count = count + 1 end
  end
end
return count
