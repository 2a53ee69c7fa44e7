-- Traffic equilibrium: no driver has a cheaper path than the one in use. Each round adds every trip's cheapest path,
-- and solves a variational inequality in the flows on the paths found so far.
local folder = arg[0]:match("^(.*)/") or "."
package.path = folder .. "/?.lua;" .. package.path
local op, script = require "opial", require "common.script"
local tntp, paths = require "traffic.tntp", require "traffic.paths"

local options = script.options {
  { "network", false, "a TNTP network file; Braess's network unless given" },
  { "trips", false, "the TNTP trips file that goes with it" },
  { "gap", 1e-8, "the relative gap at which to stop" },
  { "rounds", 200, "the most rounds", least = 1 },
  { "toll", false, "the cost of a unit of toll; the file's <TOLL FACTOR>, or 0", number = true },
  { "distance", false, "the cost of a unit of length; the file's <DISTANCE FACTOR>, or 0", number = true },
  { "figure", "traffic.png", "where to draw" },
  { "save", false, "a file for each link's flow and cost" },
}
if (options.network == nil) ~= (options.trips == nil) then script.fail("'network' and 'trips' go together") end
local network = script.try(tntp.network, options.network or folder .. "/traffic/braess_net.tntp")
local trips = script.try(tntp.trips, options.trips or folder .. "/traffic/braess_trips.tntp")

local function column(name)
  local values = {}
  for k, link in ipairs(network.links) do values[k] = link[name] end
  return op.vector(values)
end

local time, b, power, capacity = column "time", column "b", column "power", column "capacity"
capacity = op.where(op.gt(capacity, 0), capacity, 1)
local charges = (options.toll or network.toll_factor or 0) * column "toll"
  + (options.distance or network.distance_factor or 0) * column "length"
local cost = op.map(function(flow) return time * (1 + b * (op.max(flow, 0) / capacity) ^ power) + charges end)

-- Drops unused paths and adds the cheapest. Gives the total cost if everyone could take those.
local function renew_paths(flow)
  local cheapest, total = paths.cheapest(network, cost(flow):totable()), 0
  for _, trip in ipairs(trips) do
    local links, least = cheapest(trip)
    if not links then script.fail("%s: no path leads from %d to %d", trip.place, trip.from, trip.to) end
    local key, kept, is_new = table.concat(links, " "), {}, true
    for _, path in ipairs(trip.paths or {}) do
      if path.flow > 0 or path.key == key then kept[#kept + 1] = path end
      is_new = is_new and path.key ~= key
    end
    if is_new then kept[#kept + 1] = { links = links, key = key, flow = #kept == 0 and trip.demand or 0 } end
    trip.paths, total = kept, total + trip.demand * least
  end
  return total
end

-- The paths of some trips in one list, with the matrices that add their flows up by link and by trip.
local function listed(some)
  local list = { paths = {}, flows = {}, demands = {}, most = 0 }
  local links, on_link, owners, owned = {}, {}, {}, {}
  for t, trip in ipairs(some) do
    list.demands[t], list.most = trip.demand, math.max(list.most, #trip.paths)
    for _, path in ipairs(trip.paths) do
      local p = #list.paths + 1
      list.paths[p], list.flows[p], owners[p], owned[p] = path, path.flow, t, p
      for _, k in ipairs(path.links) do links[#links + 1], on_link[#on_link + 1] = k, p end
    end
  end
  list.by_link = op.sparse(#network.links, #owned, links, on_link, 1)
  list.by_trip = op.sparse(#some, #owned, owners, owned, 1)
  return list
end

-- The projection on the flows that meet each demand: one simplex for each trip, all at once. Michelot's method
-- drops a path in each pass until it is done.
local function meeting_demands(list, H)
  local by_trip = op.matrix(list.by_trip, { domain = H })
  local spread = by_trip:adjoint()
  return op.map(function(h)
    local y = op.ones(H)
    for _ = 1, list.most do
      local used = op.gt(y, 0)
      y = used * (h - spread((by_trip(used * h) - list.demands) / by_trip(used / H.weights)))
    end
    return op.max(y, 0)
  end, { projection = true })
end

-- Moves the flows of the trips that have a choice towards their equilibrium.
local function equilibrate(flow)
  local choosing = {}
  for _, trip in ipairs(trips) do choosing[#choosing + 1] = #trip.paths > 1 and trip or nil end
  if #choosing == 0 then return end
  local list = listed(choosing)
  -- A path weighs as much as its cost is steep, which puts all of them on one scale.
  local steepness = list.by_link:adjoint()((cost(flow + 0.01 * capacity) - cost(flow)) / (0.01 * capacity))
  local H = op.weighted(op.max(steepness, 1e-6 * op.max(steepness) + 1e-100))
  local by_link = op.matrix(list.by_link, { domain = H })
  local F = by_link:adjoint() * cost * (by_link + (flow - by_link(list.flows)))
  local problem = op.problems.variational_inequality { F = F, C = meeting_demands(list, H) }
  local result = op.solve(problem, { start = list.flows, tol = 0, max_iter = 100 })
  for p, amount in ipairs(problem.C(result.x):totable()) do list.paths[p].flow = amount end
end

local flow, gaps = op.zeros(#network.links), { x = {}, y = {} }
renew_paths(flow)
for round = 1, options.rounds do
  equilibrate(flow)
  local all = listed(trips)
  flow = all.by_link * all.flows
  local spent = op.dot(flow, cost(flow))
  gaps.x[round], gaps.y[round] = round, math.abs(spent - renew_paths(flow)) / math.max(spent, 1e-300)
  script.report("round " .. round, "gap %.2g with %d paths", gaps.y[round], #all.paths)
  if gaps.y[round] <= options.gap then break end
end

local gap, costs, all = gaps.y[#gaps.y], cost(flow), listed(trips)
if #network.links <= 20 then
  for k, link in ipairs(network.links) do
    script.report(("link %d-%d"):format(link.from, link.to), "flow %.6f, cost %.6f", flow[k], costs[k])
  end
  for p, path_cost in ipairs((all.by_link:adjoint() * costs):totable()) do
    local path, nodes = all.paths[p], {}
    for i, k in ipairs(path.links) do nodes[#path.links + 1 - i] = network.links[k].from end
    nodes[#nodes + 1] = network.links[path.links[1]].to
    if path.flow > 0 then
      script.report("path " .. table.concat(nodes, "-"), "flow %.6f, cost %.6f", path.flow, path_cost)
    end
  end
end
script.report("size", "%d links, %d trips, %d paths", #network.links, #trips, #all.paths)
script.report("total cost", "%.10g", op.dot(flow, costs))
script.report("relative gap", "%.2g after %d rounds", gap, #gaps.y)
script.draw(options.figure, gaps, { log = "y", xlabel = "round", ylabel = "relative gap" })
script.finish(options, { from = column "from", to = column "to", flow = flow, cost = costs }, {
  status = gap <= options.gap and "converged" or "max_iter",
  message = ("the relative gap is still %.2g; allow more 'rounds'"):format(gap),
})
