-- The kernels in Lua. Each is called with its size and a table of numbers.
local kernels = {}

local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end
kernels.fib = fib

function kernels.count(n)
  local total = 0
  for i = 1, n do total = total + i % 7 end
  return total
end

function kernels.collatz(n)
  local taken = 0
  for start = 1, n do
    local x = start
    while x ~= 1 do
      if x % 2 == 0 then x = x // 2 else x = 3 * x + 1 end
      taken = taken + 1
    end
  end
  return taken
end

function kernels.gcds(n)
  local total = 0
  for i = 1, n do
    for j = 1, n do
      local a, b = i, j
      while b ~= 0 do a, b = b, a % b end
      total = total + a
    end
  end
  return total
end

local function ackermann(m, n)
  if m == 0 then return n + 1 end
  if n == 0 then return ackermann(m - 1, 1) end
  return ackermann(m - 1, ackermann(m, n - 1))
end
function kernels.ackermann(n) return ackermann(3, n) end

local function integral(f, n)
  local width, total = 1.0 / n, 0.0
  for i = 1, n do total = total + f((i - 0.5) * width) end
  return width * total
end
function kernels.integral(n) return integral(function(x) return 4.0 / (1.0 + x * x) end, n) end

function kernels.spring(n)
  local position, speed = 1.0, 0.0
  for _ = 1, n do
    local force = -position - 0.001 * speed
    speed = speed + 0.001 * force
    position = position + 0.001 * speed
  end
  return position
end

function kernels.primes(n)
  local found = 0
  for candidate = 2, n do
    local d = 2
    while d * d <= candidate and candidate % d ~= 0 do d = d + 1 end
    if d * d > candidate then found = found + 1 end
  end
  return found
end

function kernels.even_squares(n, xs)
  local total = 0
  for i = 1, n do
    local x = xs[i]
    if x % 2 == 0 then total = total + x * x end
  end
  return total
end

function kernels.triples(n)
  local total = 0
  for c = 1, n do
    for b = 1, c do
      for a = 1, b do
        if a * a + b * b == c * c then total = total + a + b + c end
      end
    end
  end
  return total
end

function kernels.dot(n, xs)
  local total, ys = 0, xs
  for i = 1, n do total = total + xs[i] * ys[i] end
  return total
end

function kernels.right_fold(n)
  local rest = 0
  for i = n, 1, -1 do rest = i % 7 - rest end
  return rest
end

return kernels
