local function randoms(count)
  local numbers, seed = {}, 1
  for i = 1, count do
    seed = seed * 48271 % 2147483647
    numbers[i] = seed
  end
  return numbers
end

local function checksum(xs)
  local hash = 0
  for i = 1, #xs do
    hash = (hash * 31 + xs[i]) % 1000000007
  end
  return hash
end

local numbers = randoms(100000)
table.sort(numbers)
return checksum(numbers)
