-- A space is closed by its finalizer, which may run after the module has been collected.
package.path = (arg[0]:match(".*/") or "") .. "?.lua;" .. package.path

for _ = 1, 2 do
  local pointer = require("stst").open().pointer
  package.loaded.stst = nil
  for _ = 1, 3 do collectgarbage() end
  assert(pointer ~= nil)
  pointer = nil
  for _ = 1, 3 do collectgarbage() end
end

-- This one is open when the state closes.
KEPT = require("stst").open()
print("luajit-unloading: 1 passed, 0 failed")
os.exit(true, true)
