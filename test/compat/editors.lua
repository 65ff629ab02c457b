-- What editors.test.ts does inside Neovim. It prints what it saw as JSON.
local function wait(what, condition)
  assert(vim.wait(60000, condition, 10), 'timed out: ' .. what)
end

local function ask(method, params)
  local all = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), params or {})
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, all, 60000)))
  return assert(answer.result, vim.inspect(answer))
end

local function run()
  local seen = {}
  vim.cmd('edit my\\ rules/user.action')
  wait('diagnostics', function() return #vim.diagnostic.get(0) > 0 end)
  local diagnostic = vim.diagnostic.get(0)[1]
  seen.code = diagnostic.code or diagnostic.user_data.lsp.code
  seen.marked = vim.fn.getline(1):sub(diagnostic.col + 1, diagnostic.end_col)

  vim.api.nvim_win_set_cursor(0, { 1, diagnostic.col })
  seen.completion = ask('completion')[1].label
  local here = vim.lsp.util.make_range_params(0, 'utf-16').range
  vim.lsp.util.apply_workspace_edit(ask('codeAction', { range = here, context = { diagnostics = {} } })[1].edit, 'utf-16')
  wait('the fix', function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_buf_set_text(0, 0, diagnostic.end_col + 1, 0, diagnostic.end_col + 1, { ' +x' })
  wait('the typed mistake', function() return #vim.diagnostic.get(0) > 0 end)
  local typed = vim.diagnostic.get(0)[1]
  seen.typed = typed.code or typed.user_data.lsp.code
  vim.api.nvim_buf_set_text(0, 0, typed.col, 0, typed.end_col, { '' })

  vim.api.nvim_win_set_cursor(0, { 1, diagnostic.col })
  vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'neat' }), 'utf-16')
  local edits = ask('formatting', { options = { tabSize = 2, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), 'utf-16')
  vim.cmd('silent wall')
  io.stdout:write(vim.json.encode(seen))
end

local ok, problem = pcall(run)
if not ok then io.stderr:write(tostring(problem)) end
vim.cmd('qall!')
