-- Cheapest paths in a road network, by Dijkstra's method.
local paths = {}

-- A binary heap of nodes by cost. A node that gets cheaper is pushed again.
local function push(heap, node, cost)
  local at, nodes, costs = heap.size + 1, heap.nodes, heap.costs
  heap.size = at
  while at > 1 do
    local parent = math.floor(at / 2)
    if costs[parent] <= cost then break end
    nodes[at], costs[at], at = nodes[parent], costs[parent], parent
  end
  nodes[at], costs[at] = node, cost
end

local function pop(heap)
  local nodes, costs, size = heap.nodes, heap.costs, heap.size - 1
  local first, first_cost, node, cost = nodes[1], costs[1], nodes[size + 1], costs[size + 1]
  local at, child = 1, 2
  while child <= size do
    if child < size and costs[child + 1] < costs[child] then child = child + 1 end
    if cost <= costs[child] then break end
    nodes[at], costs[at], at, child = nodes[child], costs[child], child, 2 * child
  end
  nodes[at], costs[at], heap.size = node, cost, size
  return first, first_cost
end

local function grow_tree(network, leaving, link_costs, origin)
  local cost_to, last_link, heap = { [origin] = 0 }, {}, { size = 0, nodes = {}, costs = {} }
  push(heap, origin, 0)
  while heap.size > 0 do
    local node, cost = pop(heap)
    local goes_on = cost == cost_to[node] and (node == origin or node >= network.first_through)
    for _, k in ipairs(goes_on and leaving[node] or {}) do
      local to, total = network.links[k].to, cost + link_costs[k]
      if total < (cost_to[to] or math.huge) then
        cost_to[to], last_link[to] = total, k
        push(heap, to, total)
      end
    end
  end
  return cost_to, last_link
end

---Gives a function that finds a trip's cheapest path, as a list of links from the last to the first, and its cost;
---or nil if there is none. It is quickest when the trips from one origin are asked for together.
---@param network tntp.Network
---@param link_costs number[]
---@return fun(trip: tntp.Trip): integer[]?, number?
function paths.cheapest(network, link_costs)
  local leaving, origin, cost_to, last_link = {}, nil, nil, nil
  for k, link in ipairs(network.links) do
    leaving[link.from] = leaving[link.from] or {}
    if not link.closed then table.insert(leaving[link.from], k) end
  end
  return function(trip)
    if trip.from ~= origin then
      origin, cost_to, last_link = trip.from, grow_tree(network, leaving, link_costs, trip.from)
    end
    if not cost_to[trip.to] then return nil end
    local path, node = {}, trip.to
    while node ~= origin do
      path[#path + 1] = last_link[node]
      node = network.links[last_link[node]].from
    end
    return path, cost_to[trip.to]
  end
end

return paths
