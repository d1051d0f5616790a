-- A line has a shop, a quantity and a price.
local function line(n)
  return "shop" .. n * 7919 % 100 .. "," .. n % 9 + 1 .. "," .. n * 31 % 10000
end

local function summarise(text)
  local totals = {}
  for row in text:gmatch("[^\n]+") do
    local shop, quantity, price = row:match("^([^,]*),([^,]*),([^,]*)$")
    totals[shop] = (totals[shop] or 0) + tonumber(quantity) * tonumber(price)
  end
  local size, largest = 0, 0
  for _, total in pairs(totals) do
    size, largest = size + 1, math.max(largest, total)
  end
  return string.format("(%d,%d)", size, largest)
end

local lines = {}
for n = 1, 50000 do
  lines[n] = line(n)
end
return summarise(table.concat(lines, "\n") .. "\n")
