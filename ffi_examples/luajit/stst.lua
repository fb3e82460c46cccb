-- Tabled relations over strings and numbers, through LuaJIT's FFI. A continuation is a closure.
-- The FFI reads stst.h itself, so no layout or constant is repeated here. Outside the source tree,
-- set STST_HEADER and STST_LIBRARY to the installed files.
local ffi = require("ffi")

local root = (debug.getinfo(1, "S").source:match("^@(.*/)") or "./") .. "../../"
local file = assert(io.open(os.getenv("STST_HEADER") or root .. "include/stst.h"))
local header = file:read("*a")
file:close()
-- Declarations outlast this module, which may be loaded again.
if not pcall(ffi.typeof, "stst_token") then
  ffi.cdef((header
    :gsub("#ifdef __cplusplus.-#endif", "")
    :gsub("\n#define (STST_[%w_]+) %(?(%-?%d+)%)?", "\nenum { %1 = %2 };")
    :gsub("\n#[^\n]*", "")))
  ffi.cdef([[
    int stst_lua_dladdr(void *address, const char **file_and_more) asm("dladdr");
    void *stst_lua_dlopen(const char *file, int flags) asm("dlopen");
  ]])
end
local C = ffi.load(os.getenv("STST_LIBRARY") or root .. "build/libstst.so")

-- LuaJIT may collect C, and so unload the library, before a space whose finalizer is in it.
-- So the library is opened once more, and never closed.
local RTLD_LAZY, found = 1, ffi.new("const char *[4]")
assert(ffi.C.stst_lua_dladdr(C.stst_close, found) ~= 0 and ffi.C.stst_lua_dlopen(found[0], RTLD_LAZY) ~= nil)

local stst = {
  ANY = {}, -- a variable, a new one at each use
  VARIANT = C.STST_VARIANT,
  SUBSUMPTIVE = C.STST_SUBSUMPTIVE,
  RETROACTIVE = C.STST_RETROACTIVE,
}
local Space = {}
Space.__index = Space
local double = ffi.new("union { double number; uint64_t bits; }")

function stst.open()
  local opened = ffi.new("stst_space *[1]")
  local status = C.stst_open(nil, opened)
  if status < 0 then error(ffi.string(C.stst_status_text(status))) end
  local pointer = ffi.gc(opened[0], C.stst_close)
  return setmetatable({ pointer = pointer, relations = {}, suspended = {}, words = 0 }, Space)
end

-- Calls a function of stst.h on this space, and raises its error.
function Space:check(name, ...)
  local status = C[name](self.pointer, ...)
  if status >= 0 then return status end
  local text = ffi.new("char[?]", C.STST_MESSAGE_SIZE)
  error(ffi.string(C.stst_message(self.pointer, text, C.STST_MESSAGE_SIZE)), 0)
end

function Space:to_tokens(values)
  self.anchor = values -- a string crosses as a blob, and must outlast the call that copies it
  local tokens, variables = ffi.new("stst_token[?]", #values), 0
  for i = 1, #values do
    local value = values[i]
    if value == stst.ANY then
      tokens[i - 1], variables = { C.STST_VARIABLE, 0, variables }, variables + 1
    elseif type(value) == "string" then
      local address = ffi.cast("uintptr_t", ffi.cast("const char *", value))
      tokens[i - 1] = { C.STST_BLOB, #value, address }
    elseif type(value) == "number" then
      double.number = value == 0 and 0 or value -- Lua takes -0 to equal 0
      tokens[i - 1] = { C.STST_FLOAT, 0, double.bits }
    else
      error("a " .. type(value) .. " is not a term", 0)
    end
  end
  return tokens, #values
end

local function to_value(token)
  if token.kind == C.STST_VARIABLE then return stst.ANY end
  if token.kind == C.STST_BLOB then
    return ffi.string(ffi.cast("const char *", token.value), token.size)
  end
  double.bits = token.value
  return double.number
end

local function check_arity(arity, values)
  if #values ~= arity then error("expected " .. arity .. " arguments", 0) end
end

-- Runs `continue` with the arguments of each unread answer of a goal. Returns the last status.
function Space:feed(goal, cursor, continue)
  local tokens, length = ffi.new("stst_token[?]", #goal), ffi.new("size_t[1]")
  while true do
    local status = self:check("stst_next_answer", cursor, tokens, #goal, length)
    if status ~= C.STST_OK then return status end
    local answer, bound = {}, 0
    for i, value in ipairs(goal) do
      if value == stst.ANY then value, bound = to_value(tokens[bound]), bound + 1 end
      answer[i] = value
    end
    continue(unpack(answer))
  end
end

-- What a rule gets, to make calls and give answers for one subgoal.
local Owner = {}
Owner.__index = Owner

-- Gives a fact, which is ignored unless it matches the subgoal.
function Owner:answer(...)
  local fact, bindings = { ... }, {}
  check_arity(#self.subgoal, fact)
  for i = 1, #fact do
    local value = fact[i]
    if value == nil then error("a nil is not a term", 0) end
    if self.subgoal[i] == stst.ANY then
      table.insert(bindings, value)
    elseif value ~= self.subgoal[i] and value ~= stst.ANY then
      return
    end
  end
  self.space:check("stst_insert_answer", self.frame, self.space:to_tokens(bindings))
end

-- Calls `continue` with each answer of a goal, now or later.
function Owner:call(relation, goal, continue)
  local space = self.space
  local cursor = space:evaluate(relation, goal)
  if space:feed(goal, cursor, continue) ~= C.STST_WAIT then return end
  space.words = space.words + 1
  if space:check("stst_suspend", self.generator, cursor[0], space.words, nil) == C.STST_OK then
    space.suspended[space.words] = { goal = { unpack(goal) }, continue = continue }
  end
end

function Space:run_clauses(relation, generator, frame)
  local tokens, subgoal = ffi.new("stst_token[?]", relation.arity), {}
  self:check("stst_get_subgoal", frame, tokens, relation.arity, ffi.new("size_t[1]"))
  for i = 1, relation.arity do subgoal[i] = to_value(tokens[i - 1]) end
  local owner = { space = self, generator = generator, frame = frame, subgoal = subgoal }
  relation.rule(setmetatable(owner, Owner), unpack(subgoal))
end

function Space:loop(generator)
  local task = ffi.new("stst_task")
  repeat
    self:check("stst_next_task", generator, task)
    local word = tonumber(task.word)
    if task.kind == C.STST_RUN_CLAUSES then
      self:run_clauses(self.relations[word], task.generator, task.frame)
    elseif task.kind == C.STST_RESUME then
      local consumer = self.suspended[word]
      self:feed(consumer.goal, ffi.new("stst_cursor[1]", task.consumer), consumer.continue)
    elseif task.kind == C.STST_DROP then
      self.suspended[word] = nil
    end
  until task.kind == C.STST_COMPLETED or task.kind == C.STST_RETURN
end

-- Makes a tabled call, and returns its cursor. An error cuts the generator's loop.
function Space:evaluate(relation, goal)
  check_arity(relation.arity, goal)
  local call, tokens = ffi.new("stst_call_info"), self:to_tokens(goal)
  self:check("stst_call", relation.table, tokens, #goal, call)
  if call.role == C.STST_GENERATOR then
    local ok, problem = pcall(self.loop, self, call.generator)
    if not ok then
      self:check("stst_cut", call.generator)
      error(problem, 0)
    end
  end
  return ffi.new("stst_cursor[1]", call.cursor)
end

-- Tables `rule(owner, arguments...)`. The mode is retroactive unless one is given.
function Space:relation(arity, rule, mode)
  local handle, word = ffi.new("stst_table[1]"), #self.relations + 1
  self:check("stst_new_table_entry", word, arity, mode or stst.RETROACTIVE, handle)
  self:check("stst_set_word", handle[0], word)
  self.relations[word] = { table = handle[0], arity = arity, rule = rule }
  return self.relations[word]
end

-- All the answers of a goal, each a list of arguments.
function Space:query(relation, goal)
  local answers = {}
  local function collect(...) table.insert(answers, { ... }) end
  if self:feed(goal, self:evaluate(relation, goal), collect) == C.STST_WAIT then
    error("a query depends on the rule that makes it", 0)
  end
  return answers
end

return stst
