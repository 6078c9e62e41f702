-- What Lua's interpreter runs in the benchmark: calls, tables, strings, floats and garbage. It prints a checksum of each part.

local function fibonacci(n)
  if n < 2 then return n end
  return fibonacci(n - 1) + fibonacci(n - 2)
end
print(fibonacci(29))

local function tree(depth)
  if depth == 0 then return {} end
  return { tree(depth - 1), tree(depth - 1) }
end
local function nodes(t)
  if not t[1] then return 1 end
  return 1 + nodes(t[1]) + nodes(t[2])
end
local count = 0
for _ = 1, 20 do count = count + nodes(tree(12)) end
print(count)

local numbers, seed = {}, 1
for i = 1, 60000 do
  seed = (seed * 1103515245 + 12345) % 2147483648
  numbers[i] = seed
end
table.sort(numbers)
print(numbers[1], numbers[#numbers])

local words, seen, distinct = {}, {}, 0
for i = 1, #numbers do words[i] = string.format("%x", numbers[i] % 50021) end
for word in table.concat(words, " "):gsub("a", "bc"):gmatch("%w+") do
  if not seen[word] then distinct = distinct + 1 end
  seen[word] = true
end
print(distinct)

local inside = 0
for row = 0, 199 do
  for column = 0, 199 do
    local point = { x = column / 100 - 1.5, y = row / 100 - 1 }
    local x, y, turn = 0.0, 0.0, 0
    while turn < 50 and x * x + y * y < 4 do
      x, y, turn = x * x - y * y + point.x, 2 * x * y + point.y, turn + 1
    end
    if turn == 50 then inside = inside + 1 end
  end
end
print(inside)
