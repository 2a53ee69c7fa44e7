local op = require "opial"
local support = require "tests.spec.support"
local near = support.near

describe("the applications", function()
  local folder, remove
  setup(function() folder, remove = support.scratch() end)
  teardown(function() remove() end)

  local function path(name) return folder .. "/" .. name end

  local function saved(name, value)
    op.save(path(name), value)
    return path(name)
  end

  local function written(name, text)
    local file = assert(io.open(path(name), "wb"))
    file:write(text)
    file:close()
    return path(name)
  end

  local function attempt(name, ...)
    local words = { support.build .. "/opial", "scripts/applications/" .. name .. ".lua", ... }
    words[#words + 1] = "figure=" .. path(name .. ".svg")
    for i, word in ipairs(words) do words[i] = support.quoted(word) end
    return support.shell(table.concat(words, " "))
  end

  -- The output of a script that succeeds and draws, and what it saves.
  local function run(name, ...)
    os.remove(path(name .. ".svg"))
    local arguments = { ... }
    arguments[#arguments + 1] = "save=" .. path("answer.mat")
    local output, status = attempt(name, (rawget(table, "unpack") or unpack)(arguments))
    assert.equal(0, status, output)
    assert.truthy(io.open(path(name .. ".svg")), output):close()
    return output, op.load(path "answer.mat")
  end

  local function fails(text, ...)
    local output, status = attempt(...)
    assert.equal(1, status, output)
    assert.truthy(output:find(text, 1, true), output)
    assert.falsy(output:find "traceback", output)
  end

  local function reported(output, label) return tonumber(output:match(label .. "%s+(%S+)")) end

  it("recover a sparse signal", function()
    assert.is_true(reported(run("sparse_recovery", "size=256"), "relative error") < 0.01)
    local rows, signal = {}, op.zeros(60):totable()
    for i = 1, 25 do rows[i] = op.randn(60, i) end
    signal[7], signal[31], signal[50] = 2, -1, 0.5
    local A = op.matrix(rows)
    local _, x = run("sparse_recovery", saved("A.mtx", A), saved("b.csv", A * signal), "radius=3.5")
    near(signal, x, 1e-6)
    fails("not solved", "sparse_recovery", path "A.mtx", path "b.csv", "radius=1")
    fails("'radius' is missing", "sparse_recovery", path "A.mtx", path "b.csv")
    fails("25 numbers", "sparse_recovery", path "A.mtx", saved("short.csv", { 1, 2 }))
  end)

  it("deblur a picture", function()
    local output = run("deblur", "size=48", "blur=1")
    assert.is_true(reported(output, "restored") > reported(output, "blurred") + 3, output)
    local grid, square = op.grid(20, 30), {}
    for k = 0, 599 do square[k + 1] = k >= 150 and k < 450 and k % 30 >= 10 and k % 30 < 22 and 0.8 or 0.2 end
    local kernel = { { 0, 0, 1 }, { 0, 2, 1 }, { 1, 1, 0 } }
    local blurred = op.convolution(grid, kernel) * square / 6
    local _, x = run("deblur", saved("blurred.npy", blurred), saved("kernel.csv", kernel), "weight=1e-4", "tol=1e-7")
    near(square, op.vector(x:totable(), grid), 0.005)
  end)

  it("reconstruct from a few views", function()
    assert.is_true(reported(run("tomography", "size=64", "views=20", "weight=1"), "PSNR") > 25)
    local grid, block, degrees = op.grid(16, 16), {}, op.vector { 0, 20, 50, 90, 115, 160 }
    for k = 0, 255 do block[k + 1] = k >= 48 and k < 160 and k % 16 >= 6 and k % 16 < 13 and 1 or 0 end
    local sinogram = op.radon(grid, degrees * math.pi / 180) * block
    local _, x = run("tomography", saved("sinogram.csv", sinogram), saved("angles.csv", degrees), "size=16",
      "weight=0.01", "tol=1e-7")
    near(block, op.vector(x:totable(), grid), 0.005)
  end)

  it("plan a dose within each organ's bounds", function()
    local output = run("radiotherapy", "size=32", "map=" .. path "map.svg")
    local least, most = output:match "tumour%s+(%S+) to%s+([%d.]+)"
    assert.is_true(tonumber(least) >= 59.99 and tonumber(most) <= 66.01, output)
    local files = { saved("dose.csv", { { 1, 1 }, { 1, 0 }, { 0, 2 }, { 5, 5 } }), saved("organs.csv", { 1, 2, 3, 0 }) }
    local _, x = run("radiotherapy", files[1], files[2], saved("bounds.csv", { { 10, 12 }, { 0, 4 }, { 0, 12 } }))
    near({ 4, 6 }, x, 1e-3)
    fails("not solved", "radiotherapy", files[1], files[2], saved("tight.csv", { { 10, 12 }, { 0, 4 }, { 0, 8 } }))
    fails("voxel 3 is in organ 3", "radiotherapy", files[1], files[2], saved("few.csv", { { 10, 12 }, { 0, 4 } }))
  end)

  it("find Cournot's equilibrium", function()
    near({ 36.932511, 41.818142, 43.706579, 42.659240, 39.178953 }, select(2, run "cournot"), 1e-6)
    -- Two like firms with marginal cost q and price 100 / Q have q = (100 / 2q) / 2; the third stays out.
    local firms = saved("firms.csv", { { 0, 1, 1 }, { 0, 1, 1 }, { 50, 1, 1 } })
    near({ 5, 5, 0 }, select(2, run("cournot", firms, "demand=100", "elasticity=1")), 1e-8)
  end)

  it("name a bad argument", function()
    fails('unknown argument "sise=3"', "deblur", "sise=3")
    fails("'size': expected an integer", "deblur", "size=8.5")
    fails("'noise': expected a number", "deblur", "noise=loud")
    fails("absent.png", "deblur", path "absent.png")
  end)

  describe("for traffic", function()
    it("find Braess's paradox", function()
      local output, links = run "traffic"
      near({ 4, 2, 2, 2, 4 }, links.flow, 1e-6)
      assert.equal(3, select(2, output:gsub("\npath [^\n]*cost 92.00000", "")), output)
    end)

    it("reach an equilibrium in a congested city", function()
      local side, lines, links, draws = 4, {}, {}, op.rand(200, 1)
      for a = 1, side ^ 2 do
        for b = 1, side ^ 2 do
          if math.abs(a - b) == side or math.abs(a - b) == 1 and math.min(a, b) % side ~= 0 then
            local link = { a, b, 100 + 200 * draws[#links + 1], 1 + 3 * draws[#links + 101] }
            links[#links + 1] = link
            lines[#links] = ("%d %d %.17g 1 %.17g 0.15 4;"):format(a, b, link[3], link[4])
          end
        end
      end
      local trips = {}
      for a = 1, side ^ 2 do
        trips[#trips + 1] = ("Origin %d"):format(a)
        for b = 1, side ^ 2 do trips[#trips + 1] = ("%d : %d;"):format(b, 10 + a) end
      end
      local _, found = run("traffic", written("net", table.concat(lines, "\n")),
        written("trips", table.concat(trips, "\n")))

      -- Flow is conserved, and costs no more than Floyd and Warshall's cheapest paths would.
      local cheapest, balance, spent, least = {}, op.zeros(side ^ 2):totable(), 0, 0
      for a = 1, side ^ 2 do cheapest[a] = { [a] = 0 } end
      for k, link in ipairs(links) do
        local a, b, flow = link[1], link[2], found.flow[k]
        cheapest[a][b] = link[4] * (1 + 0.15 * (flow / link[3]) ^ 4)
        balance[a], balance[b], spent = balance[a] + flow, balance[b] - flow, spent + flow * cheapest[a][b]
      end
      for via = 1, side ^ 2 do
        for _, row in ipairs(cheapest) do
          for b, cost in pairs(row[via] and cheapest[via] or {}) do
            row[b] = math.min(row[b] or math.huge, row[via] + cost)
          end
        end
      end
      for a, row in ipairs(cheapest) do
        near(16 * a - 136, balance[a], 1e-8)
        for _, cost in ipairs(row) do least = least + (10 + a) * cost end
      end
      near(1, least / spent, 1e-8)
    end)

    local net = "<FIRST THRU NODE> 4\t\t\n<NUMBER OF LINKS> 5\n<ORIGINAL HEADER>~ \tFrom\t;\n<END OF METADATA>\n\n" ..
      "~\tinit_node\tterm_node\t;\n\t1\t3\t1\t1\t1\t0\t4\t0\t0\t1\t;\n\t3\t2\t1\t1\t1\t0\t4\t0\t0\t1;\n" ..
      "1 2146237909 1 1 1.0E+00 1 1 0 2 1 ;\n2146237909 2 1 1 5 0 1 ~ a remark\n1 2 0 1 0 0.15 4 0 0 1 ;\n"
    local trips = "<TOTAL OD FLOW> 9.0\n<END OF METADATA>\nOrigin \t1 \n 1 : 5.0;  2 :\t3; \n3:1\nOrigin 2\n 1 : 0.0;"

    it("keep out of zones and closed links, however the files were saved", function()
      for _, resave in ipairs {
        function(text) return text end,
        function(text) return "\239\187\191" .. text:gsub("\n", "\r\n") end,
        function(text) return "\255\254" .. text:gsub(".", "%0\0") end,
      } do
        local _, links = run("traffic", written("net", resave(net)), written("trips", resave(trips)), "toll=0.5")
        near({ 1, 0, 3, 3, 0 }, links.flow)
        near(5, links.cost[3])
      end
    end)

    it("name the line of a fault", function()
      for text, change in pairs {
        ["net:10: expected a number from 0 up for the free-flow time, got \"5,5\""] = { "1 1 5 0", "1 1 5,5 0" },
        ["net:10: a link needs"] = { "1 1 5 0 1", "1 1 5" },
        ["net:2: <NUMBER OF LINKS> is 6, but there are 5"] = { "> 5", "> 6" },
        ["trips:1: <TOTAL OD FLOW> is 9, but the trips add up to 8"] = { "3:1", "" },
        ["trips:5: line 4 already has"] = { "3:1", "2:1" },
        ["trips:5: expected \"Origin N\""] = { "3:1", "3 1" },
        ["trips:5: no path leads from 1 to 7"] = { "3:1", "7:1" },
      } do
        local function changed(name, file) return written(name, (file:gsub(change[1], change[2], 1))) end
        fails(text, "traffic", changed("net", net), changed("trips", trips))
      end
    end)
  end)
end)
