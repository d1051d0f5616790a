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
  return table.concat(words, " ")
end

local function summarise(text)
  local long = {}
  for word in text:gmatch("%S+") do
    if #word > 6 then long[#long + 1] = word:upper() end
  end
  local shouted = table.concat(long, " ")
  local _, matches = shouted:gsub("A", "A")
  return string.format("(%d,%d,%d)", #long, #shouted, matches)
end

return summarise(generate(100000))
