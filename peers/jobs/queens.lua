local abs = math.abs

-- Whether no queen of the earlier rows, nearest first, attacks this column.
local function safe(column, placed, row)
  for distance = 1, row - 1 do
    local other = placed[row - distance]
    if column == other or abs(column - other) == distance then return false end
  end
  return true
end

-- The columns are numbered from `first`, so that no two boards are the same computation.
local function queens(size, first, placed, row)
  if row > size then return 1 end
  local count = 0
  for column = first, first + size - 1 do
    if safe(column, placed, row) then
      placed[row] = column
      count = count + queens(size, first, placed, row + 1)
    end
  end
  return count
end

local total = 0
for first = 1, 5 do
  total = total + queens(9, first, {}, 1)
end
return total
