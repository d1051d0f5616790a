local syllables = { [0] = "ka", "lo", "min", "te", "ra", "sun", "i", "bar" }

-- One syllable for each octal digit.
local function spell(n)
  if n < 8 then return syllables[n] end
  return syllables[n % 8] .. spell(n // 8)
end

local function generate(count)
  local words, seed = {}, 1
  for i = 1, count do
    seed = seed * 48271 % 2147483647
    words[i] = spell(seed % 1000)
  end
  return words
end

local function summarise(words)
  local counts = {}
  for _, word in ipairs(words) do
    counts[word] = (counts[word] or 0) + 1
  end
  local size, squares = 0, 0
  for _, n in pairs(counts) do
    size, squares = size + 1, squares + n * n
  end
  return string.format("(%d,%d)", size, squares)
end

return summarise(generate(100000))
