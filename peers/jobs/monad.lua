-- An action is a function from a state to a value and the next state.
local function pure(x)
  return function(s) return x, s end
end

local function bind(action, next)
  return function(s)
    local x, after = action(s)
    return next(x)(after)
  end
end

local function tick(n) return n, n + 1 end

local State = { pure = pure, bind = bind }

-- The monad is an argument, as a class constraint makes it.
local function combine(monad, operator, left, right)
  return monad.bind(left, function(x)
    return monad.bind(right, function(y) return monad.pure(operator(x, y)) end)
  end)
end

local function add(x, y) return (x + y) % 1000003 end
local function multiply(x, y) return x * y % 1000003 end

local function eval(expr)
  local tag = expr[1]
  if tag == "literal" then
    return pure(expr[2])
  elseif tag == "tick" then
    return tick
  elseif tag == "add" then
    return combine(State, add, eval(expr[2]), eval(expr[3]))
  else
    return combine(State, multiply, eval(expr[2]), eval(expr[3]))
  end
end

local TICK = { "tick" }

local function grow(label, depth)
  if depth == 0 then return label % 2 == 0 and TICK or { "literal", label } end
  local tag = label % 3 == 0 and "multiply" or "add"
  return { tag, grow(2 * label, depth - 1), grow(2 * label + 1, depth - 1) }
end

local score = 0
for root = 1, 100 do
  local value, ticks = eval(grow(root, 10))(0)
  score = score + value + ticks
end
return score
