package.path = (arg[0]:match(".*/") or "") .. "?.lua;" .. package.path
local stst = require("stst")
local ANY = stst.ANY

local passed, failed = 0, 0
local function expect(actual, expected, claim)
  if actual == expected then
    passed = passed + 1
  else
    failed = failed + 1
    print(("failed: %s: %s, not %s"):format(claim, tostring(actual), tostring(expected)))
  end
end

local function problem(...) return select(2, pcall(...)) end

-- Paths on a cycle, long enough for the compiler to take the loops. One continuation fails, once.
for _, mode in ipairs({ "VARIANT", "SUBSUMPTIVE", "RETROACTIVE" }) do
  local space, size, fuse, path = stst.open(), 60, 100, nil
  path = space:relation(2, function(owner)
    owner:call(path, { ANY, ANY }, function(x, z)
      fuse = fuse - 1
      if fuse == 0 then error("once", 0) end
      owner:answer(x, z % size + 1)
    end)
    for x = 1, size do owner:answer(x, x % size + 1) end
  end, stst[mode])
  expect(problem(space.query, space, path, { 1, ANY }), "once", mode .. ": the error arrives")
  expect(#space:query(path, { 1, ANY }), size, mode .. ": from one node")
  expect(#space:query(path, { ANY, ANY }), size * size, mode .. ": from every node")
  expect(#space:query(path, { 0, 1 }), 0, mode .. ": from no node")
  expect(next(space.suspended), nil, mode .. ": continuations are freed")
end

local space, liar = stst.open(), nil
local values = { "", "a\0b", "1", 1, -0.5, 2 ^ 70 }
local numbered = space:relation(2, function(owner)
  for i, value in ipairs(values) do owner:answer(i, value) end
end)
for i, value in ipairs(values) do
  expect(space:query(numbered, { i, ANY })[1][2], value, "a value comes back")
end
liar = space:relation(0, function(owner)
  if #space:query(liar, {}) == 0 then owner:answer() end
end)
expect(problem(space.query, space, liar, {}):match("depends on"), "depends on", "negation")
expect(problem(space.query, space, numbered, { 1 }), "expected 2 arguments", "arity")
expect(problem(space.query, space, numbered, { 1, true }), "a boolean is not a term", "type")
expect(problem(space.relation, space, 1, print, 99):match("mode"), "mode", "the library's message")

print(("luajit: %d passed, %d failed"):format(passed, failed))
os.exit(failed == 0, true)
