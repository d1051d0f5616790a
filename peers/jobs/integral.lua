-- The midpoint rule, with n slices.
local function integral(f, from, to, n)
  local width, sum = (to - from) / n, 0.0
  for i = 1, n do
    sum = sum + f(from + (i - 0.5) * width)
  end
  return width * sum
end

return math.floor(1.0e9 * integral(function(x) return 4.0 / (1.0 + x * x) end, 0.0, 1.0, 1500000))
