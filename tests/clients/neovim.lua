-- Attaches the server, notes its diagnostic, applies the first code action and saves.
local command = { os.getenv("PYTHON"), "-m", "confusables", "lsp" }
vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = command, root_dir = vim.fn.getcwd() }))
local function wait_for(count)
  assert(vim.wait(30000, function() return #vim.diagnostic.get(0) == count end), "no change in diagnostics")
end
wait_for(1)
local found = vim.diagnostic.get(0)[1]
vim.fn.writefile({ vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col), found.message }, "shown")
vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col + 1 })
vim.ui.select = function(items, _, chosen) chosen(items[1], 1) end
vim.lsp.buf.code_action()
wait_for(0)
vim.cmd("write")
