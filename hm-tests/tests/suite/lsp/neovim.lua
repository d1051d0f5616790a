-- Does what a user would in Main.hm, and prints what Neovim then has.

local PATIENCE = 60000

---@param what string
---@param text string
local function report(what, text)
  io.stdout:write(what, ": ", text, "\n")
end

---@param what string
---@param holds fun(): boolean
local function wait(what, holds)
  assert(vim.wait(PATIENCE, holds, 10), "gave up waiting for " .. what)
end

---@param number integer
---@return string
local function line(number)
  return vim.fn.getline(number)
end

---@param count integer
local function wait_for_diagnostics(count)
  wait(count .. " diagnostics", function() return #vim.diagnostic.get(0) == count end)
end

---@param method string
---@return table
local function ask(method)
  local position = vim.lsp.util.make_position_params(0, "utf-16")
  local _, response = next(assert(vim.lsp.buf_request_sync(0, method, position, PATIENCE)))
  return response.result
end

local function take_first_action()
  local before = vim.b.changedtick
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  wait("the action", function() return vim.b.changedtick ~= before end)
end

local function main()
  report("highlighting", vim.bo.syntax)

  wait_for_diagnostics(1)
  local diagnostic = vim.diagnostic.get(0)[1]
  report("marked", line(diagnostic.lnum + 1):sub(diagnostic.col + 1, diagnostic.end_col))

  vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
  take_first_action()
  wait_for_diagnostics(0)
  report("fixed", line(2))

  vim.api.nvim_win_set_cursor(0, { 3, 11 })
  report("hover", vim.split(ask("textDocument/hover").contents.value, "\n")[2])

  take_first_action()
  report("signature", line(3))

  vim.cmd("normal! GA && (o. ")
  wait_for_diagnostics(1)
  report("fields", ask("textDocument/completion").items[1].label)

  vim.api.nvim_win_set_cursor(0, { 3, 10 })
  vim.lsp.buf.definition()
  wait("the other file", function() return vim.fn.expand("%:t") ~= "Main.hm" end)
  report("definition", vim.fn.expand("%:t") .. ":" .. vim.fn.line("."))
end

local succeeded, why = pcall(main)
io.stderr:write(why or "")
vim.cmd(succeeded and "quitall!" or "cquit")
