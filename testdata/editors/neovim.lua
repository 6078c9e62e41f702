-- Works through the files beside this one as a user would, and prints what Neovim then has. It saves nothing.

local function say(...)
  io.stdout:write(table.concat({ ... }, ' '), '\n')
end

local function await(what, holds)
  assert(vim.wait(120000, holds, 5), 'still waiting for ' .. what)
end

local status
vim.lsp.config('frontd', { on_exit = function(code) status = code end })

local published = {}
local publish = vim.lsp.handlers['textDocument/publishDiagnostics']
vim.lsp.handlers['textDocument/publishDiagnostics'] = function(err, result, ...)
  published[vim.uri_to_bufnr(result.uri)] = result.version
  publish(err, result, ...)
end

local function diagnostics()
  local buffer = vim.api.nvim_get_current_buf()
  await('diagnostics', function() return published[buffer] and published[buffer] == vim.lsp.util.buf_versions[buffer] end)
  say('diagnostics:', #vim.diagnostic.get(buffer))
  for _, d in ipairs(vim.diagnostic.get(buffer)) do
    say(' ', vim.api.nvim_buf_get_text(buffer, d.lnum, d.col, d.end_lnum, d.end_col, {})[1] .. ':', d.message)
  end
end

local function move_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, 'c') > 0, 'there is no ' .. pattern)
end

local function list(what, request)
  local items
  request({ on_list = function(found) items = found.items end })
  await(what, function() return items end)
  for _, item in ipairs(items) do
    say(what .. ':', vim.fs.basename(item.filename) .. ':' .. item.lnum .. ':' .. item.col)
  end
end

local function request(method)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local response = assert(client:request_sync(method, vim.lsp.util.make_position_params(0, client.offset_encoding), 120000))
  assert(not response.err, vim.inspect(response.err))
  return response.result
end

vim.cmd.edit('llvm/lib/Target/Toy/ToyInstructions.td')
diagnostics()
move_to('ADDrr')
list('definition', vim.lsp.buf.definition)
say('hover:', request('textDocument/hover').contents.value:match('(int Size = %d+;) +(// %S+)'))

vim.cmd('normal! ciwADDrx')
diagnostics()
say('completion:', request('textDocument/completion').items[1].label)
vim.cmd('normal! rr')
move_to('2>')
vim.cmd('normal! r0')
diagnostics()
say('signature:', vim.lsp.util.convert_signature_help_to_markdown_lines(request('textDocument/signatureHelp'))[1])
move_to('ADD ')
list('reference', function(options) vim.lsp.buf.references({ includeDeclaration = false }, options) end)
list('symbol', vim.lsp.buf.document_symbol)

vim.cmd('hide edit sums.g')
diagnostics()
move_to('atom')
say('hover:', request('textDocument/hover').contents.value:match('FOLLOW[^\n]*'))

vim.lsp.get_clients({ bufnr = 0 })[1]:stop()
await('the exit', function() return status end)
say('exit:', status)
