-- Where can one fly from a city? The rule is left-recursive, and the routes have cycles.
-- Usage: luajit flights.lua [CITY]
package.path = (arg[0]:match(".*/") or "") .. "?.lua;" .. package.path
local stst = require("stst")

local flights = {
  Faro = { "Porto" },
  Porto = { "Lisbon", "Funchal" },
  Lisbon = { "Porto", "Horta" },
}

local space = stst.open()
local route
route = space:relation(2, function(owner, from, _)
  owner:call(route, { from, stst.ANY }, function(start, stop)
    for _, to in ipairs(flights[stop] or {}) do owner:answer(start, to) end
  end)
  for start, cities in pairs(flights) do
    for _, to in ipairs(cities) do owner:answer(start, to) end
  end
end)

local cities = {}
for i, answer in ipairs(space:query(route, { arg[1] or "Faro", stst.ANY })) do
  cities[i] = answer[2]
end
table.sort(cities)
print(table.concat(cities, " "))
