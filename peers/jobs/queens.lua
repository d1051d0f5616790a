local abs = math.abs

-- Whether no queen of the earlier rows, nearest first, attacks this column.
local function safe(column, placed, row)
  for distance = 1, row - 1 do
    local other = placed[row - distance]
    if column == other or abs(column - other) == distance then return false end
  end
  return true
end

local function queens(size, placed, row)
  if row > size then return 1 end
  local count = 0
  for column = 1, size do
    if safe(column, placed, row) then
      placed[row] = column
      count = count + queens(size, placed, row + 1)
    end
  end
  return count
end

return queens(9, {}, 1)
