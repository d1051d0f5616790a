local function randoms(count)
  local numbers, seed = {}, 1
  for i = 1, count do
    seed = seed * 48271 % 2147483647
    numbers[i] = seed
  end
  return numbers
end

local function merge(xs, ys)
  local merged, i, j = {}, 1, 1
  for k = 1, #xs + #ys do
    local x, y = xs[i], ys[j]
    if not y or (x and x <= y) then
      merged[k], i = x, i + 1
    else
      merged[k], j = y, j + 1
    end
  end
  return merged
end

local function merge_sort(xs, first, last)
  if first == last then return { xs[first] } end
  local middle = first + (last - first + 1) // 2
  return merge(merge_sort(xs, first, middle - 1), merge_sort(xs, middle, last))
end

local function checksum(xs)
  local hash = 0
  for i = 1, #xs do
    hash = (hash * 31 + xs[i]) % 1000000007
  end
  return hash
end

local numbers = randoms(100000)
return checksum(merge_sort(numbers, 1, #numbers))
