local op = require "opial"
local files = require "files_support"
local refuses = require("support").refuses

local function load(text, ...) return op.load(files.write("data.csv", text), ...):totable() end

local function refused(text, options, ...)
  refuses(function() load(text, options) end, "data.csv", ...)
end

local function wide(text, before, after)
  return (text:gsub(".", function(c) return before .. c .. after end))
end

describe("delimited text", function()
  setup(files.setup)
  teardown(files.teardown)

  describe("gives the numbers of the clean file with", function()
    local expected = { { 1.5, -2, 1500 }, { 0.25, 5, 6 } }
    local clean = "1.5,-2,1500\n0.25,5,6\n"
    local variants = {
      ["nothing odd"] = clean,
      ["a byte-order mark"] = "\239\187\191" .. clean,
      ["UTF-16LE"] = "\255\254" .. wide("a,b,c\r\n" .. clean, "", "\0"),
      ["UTF-16BE"] = "\254\255" .. wide(clean, "\0", ""),
      ["UTF-16 and no mark"] = wide(clean, "", "\0"),
      ["UTF-32LE"] = "\255\254\0\0" .. wide(clean, "", "\0\0\0"),
      ["UTF-32BE"] = "\0\0\254\255" .. wide(clean, "\0\0\0", ""),
      ["a legacy code page"] = "Gr\246\223e;\181m;\176C\n1,5;-2;1\160500\n0,25;5;6\n",
      ["CRLF"] = clean:gsub("\n", "\r\n"),
      ["CR"] = clean:gsub("\n", "\r"),
      ["no last line end"] = clean:sub(1, -2),
      ["Ctrl-Z"] = clean .. "\26",
      ["tabs"] = clean:gsub(",", "\t"),
      ["bars"] = clean:gsub(",", " | "),
      ["runs of spaces"] = "   1.5    -2   1500  \n  0.25 \t   5      6\n",
      ["blanks after commas"] = clean:gsub(",", ",\t "),
      ["no-break spaces"] = clean:gsub(",", "\194\160,\194\160"),
      ["semicolons"] = clean:gsub(",", ";"),
      ["semicolons and decimal commas"] = "1,5;-2;1500\n0,25;5;6\n",
      ["tabs and decimal commas"] = "1,5\t-2\t1500\n0,25\t5\t6\n",
      ["spaces and decimal commas"] = "1,5 -2 1500\n0,25 5 6\n",
      ["quoted decimal commas"] = '"1,5",-2,1500\n"0,25",5,6\n',
      ["thousands commas"] = '1.5,-2,"1,500.0"\n0.25,5,6\n',
      ["thousands points"] = "1,5;-2;1.500,00\n0,25;5;6\n",
      ["thousands spaces"] = "1,5;-2;1 500\n0,25;5;6\n",
      ["thousands apostrophes"] = "1.5;-2;1'500\n0.25;5;6\n",
      ["a true minus sign"] = clean:gsub("%-", "\226\136\146"),
      ["quotes"] = clean:gsub("[^,\n]+", '"%0"'),
      ["Fortran's exponents"] = "1.5D+00 -.2d1 1.5D+03\n2.5E-1 +5. 6\n",
      ["a header"] = "a,b,c\n" .. clean,
      ["a header with quotes, commas and a line break"] = '"a, ""b""","two\nlines",c\n' .. clean,
      ["a header of several words"] = "time (s)  flow rate  load\n" .. clean:gsub(",", " "),
      ["a header and units"] = "a,b,c\ns,-,-\n" .. clean,
      ["a title"] = "Results; first, second and third run\n\na,b,c\n" .. clean,
      ["a title padded by a spreadsheet"] = "Results,,\n,,\na,b,c\n" .. clean,
      ["a title that starts with a number"] = "2024 results\n" .. clean,
      ["such a title above spaces"] = "2024 results\n" .. clean:gsub(",", " "),
      ["a title as wide as the data"] = "Run 3 results\na b c\n" .. clean:gsub(",", " "),
      ["a title with an inch mark"] = 'The 12" pipe\n' .. clean,
      ["notes above the header"] = "Samples,2,\nRate,0.5,\na,b,c\n" .. clean,
      ["comments"] = '# a "note\n% 1,2,3\n1.5,-2,1500 # first\n  # 7,8,9\n// more\n0.25,5,6\n########\n',
      ["empty rows"] = '\n1.5,-2,1500\n  \n,,\n"","",""\n0.25,5,6\n\n',
      ["trailing delimiters"] = "a,b,c,\n" .. clean:gsub("\n", ",\n"),
      ["sep=;"] = "sep=;\n" .. clean:gsub(",", ";"),
      ["sep=:"] = '"sep=:"\r\n' .. clean:gsub(",", ":"),
    }
    for name, text in pairs(variants) do
      it(name, function() assert.same(expected, load(text)) end)
    end

    it("other extensions, in any case, and gzip", function()
      for _, name in ipairs { "DATA.CSV", "a.b.Txt", "data.dat", "data.tsv" } do
        assert.same(expected, op.load(files.write(name, clean)):totable())
      end
      files.shell("gzip data.dat")
      assert.same(expected, op.load(files.path("data.dat.gz")):totable())
    end)
  end)

  it("loads a row, a column or one number as a vector", function()
    assert.same({ 1, 2, 3 }, load("1,2,3"))
    assert.same({ 1.5, 2 }, load("1.5\n2\n"))
    assert.same({ 7 }, load("7"))
    assert.same({ 1.5, 2 }, load("Run 3\n1.5\n2\n"))
    assert.same({ 1.5, 2 }, load("2024 results\nx\n1.5\n2\n"))
    assert.same({ 1.5, 2 }, load("3 runs of cq\n1.5\n2\n"))
    assert.same({ 1.5, 2 }, load("2024 results\nx y\n1.5 2\n"))
    assert.same({ 1.5, 2 }, load('The first run\n""\nx\n1.5\n\n2\n'))
    assert.same({ 1.5, 2.25 }, load("1,5;\n2,25;\n"))
    assert.same({ 1.5, 2.25 }, load('"1,5"\n"2,25"\n'))
  end)

  it("reads lines and characters that straddle its buffers", function()
    local row = ("0.5,"):rep(29999) .. "7\r\n"
    local surrogates = "\255\254#\0" .. ("\61\216\0\222"):rep(9000)
    for _, text in ipairs { row:rep(3), surrogates .. wide("\n" .. row:rep(3), "", "\0") } do
      local rows = load(text)
      assert.same({ 3, 30000, 0.5, 7 }, { #rows, #rows[3], rows[3][1], rows[3][30000] })
    end
    for padding = 65532, 65537 do
      refused(("#"):rep(padding) .. "\r\n1\r\n2\r\nx\r\n", nil, "line 4, column 1")
    end
  end)

  describe("names a bad cell", function()
    local cases = {
      { "1,2,3\n4,oops,6\n", "line 2, column 2", "'oops'" },
      { "1,2,3\n4,,6\n", "line 2, column 2", "empty" },
      { "1,2,3\n4,5,\n", "line 2, column 3", "empty" },
      { "1,2,\n4,5,6\n", "line 1, column 3", "empty" },
      { "1\t\t3\n4\t5\t6\n", "line 1, column 2", "empty" },
      { "a,b,c\n\n# note\n1,NA,3\n4,5,6\n", "line 4, column 2", "'NA'" },
      { "1,x,3\n4,5,6\n", "line 1, column 2", "header = true" },
      { "x,2\n4,5\n", "line 1, column 1", "'x'" },
      { "x,y,3\n4,5,6\n", "line 1, column 1", "'x'" },
      { "x 2 3\n4 5 6\n", "line 1, column 1", "'x'" },
      { "NA,NA\n4,5\n", "line 1, column 1", "'NA'" },
      { "a,b\nx,\n4,5\n", "line 2, column 1", "'x'" },
      { "1 kg,2 kg\n4,5\n", "line 1, column 1", "'1 kg'" },
      { "#N/A,2\n4,5\n", "line 1, column 1", "'#N/A'" },
      { "1,2\n#DIV/0!,5\n", "line 2, column 1", "'#DIV/0!'" },
      { "1,2\n####,5\n", "line 2, column 1", "'####'" },
      { "2000 kg\n4\n5\n", "line 1, column 1", "'2000 kg'" },
      { "1.2.3\n4\n5\n", "line 1, column 1", "'1.2.3'" },
      { "x\nabout 1\n4\n5\n", "line 2, column 1", "'about 1'" },
      { "x\noops\n4\n5\n", "line 2, column 1", "skip = 2" },
      { 'x\n""\n4\n5\n', "line 2, column 1", "empty" },
      { "1,2,3\nx,y,z\n4,5,6\n", "line 2, column 1", "'x'" },
      { "1,2,3\n4,1e999,6\n", "line 2, column 2", "'1e999'" },
      { "1,2,3\n4,0x10,6\n", "line 2, column 2", "'0x10'" },
      { "1,2,3\n4,5 678,6\n", "line 2, column 2", "'5 678'" },
      { "1,2,3\n4,\27[0m\255,6\n", "line 2, column 2", "'?[0m\195\191'" },
    }
    for _, case in ipairs(cases) do
      it("in " .. case[1]:gsub("[^ -~]", "/"), function() refused(case[1], nil, case[2], case[3], "missing =") end)
    end
  end)

  it("refuses rows of different lengths", function()
    refused("1,2,3\n4,5\n", nil, "line 2, column 3", "has 2 cells, but line 1 has 3")
    refused("1,2,3\n4,5,6,7\n", { missing = 0 }, "line 2, column 4")
    refused("2 3\n1 2 3\n4 5 6\n", nil, "skip = 1")
    refused("1,2,3,outlier\n4,5,6\n", nil, "line 2, column 4")
    refused("1.5,first\n2.5\n", nil, "line 2, column 2")
    refused("a,b,c\n1,2,\n3,4,\n", nil, "line 2, column 3")
    refused("a,b,c\n1,2\n3,4\n", nil, "line 2, column 3")
  end)

  describe("asks, and an option answers, about", function()
    local cases = {
      ["1,234 alone in a column"] = { "1,234\n5,678\n", "line 1, column 1",
        { ['delimiter = ","'] = { { 1, 234 }, { 5, 678 } }, ['decimal = ","'] = { 1.234, 5.678 },
          ['thousands = ","'] = { 1234, 5678 } } },
      ["a column of decimal commas"] = { "1,5\n2,25\n", "ambiguous", { ['decimal = ","'] = { 1.5, 2.25 } } },
      ["one with a name"] = { "x\n1,5\n2,5\n", "line 2, column 1", { ['decimal = ","'] = { 1.5, 2.5 } } },
      ["one with a title"] = { "Run 3\n1,5\n2,5\n", "ambiguous", { ['delimiter = ","'] = { { 1, 5 }, { 2, 5 } } } },
      ["one with a title and a name"] = { "Oslo, May\nx\n1,5\n", "ambiguous", { ['decimal = ","'] = { 1.5 } } },
      ["one with two decimals"] = { "100,32\n-2,27\n", "ambiguous", { ['decimal = ","'] = { 100.32, -2.27 } } },
      ["one under prose"] = { "Oslo, May\n1,5\n", "ambiguous", { ['decimal = ","'] = { 1.5 } } },
      ["one with a zero"] = { "1,05\n2,50\n", "ambiguous", { ['decimal = ","'] = { 1.05, 2.5 } } },
      ["one with whole numbers"] = { "1,5\n2\n", "line 2, column 2", { ['decimal = ","'] = { 1.5, 2 } } },
      ["a column with thousands"] = { "1,234.5\n6\n", "line 2", { ['thousands = ","'] = { 1234.5, 6 } } },
      ["1,234 between semicolons"] = { "7;1,234\n", "line 1, column 2",
        { ['decimal = ","'] = { 7, 1.234 }, ['thousands = ","'] = { 7, 1234 } } },
      ["1.234 between semicolons"] = { "7;1.234\n", "line 1, column 2",
        { ['decimal = "."'] = { 7, 1.234 }, ['thousands = "."'] = { 7, 1234 } } },
      ["1.234 beside decimal commas"] = { "0,5\t1.234\n", "column 2", { ['thousands = "."'] = { 0.5, 1234 } } },
      ["numbered columns"] = { "0,1,2\n0.5,1.5,2.5\n", "line 1",
        { ["header = true"] = { 0.5, 1.5, 2.5 }, ["header = false"] = { { 0, 1, 2 }, { 0.5, 1.5, 2.5 } } } },
      ["a header with numbers"] = { "t,2020,2021\n1,2,3\n", "line 1, column 1", { ["header = true"] = { 1, 2, 3 } } },
      ["an index"] = { ",a,b\n0,5,6\n", "line 1, column 1",
        { ["labels = 1"] = { 5, 6 }, ["labels = 0"] = { 0, 5, 6 } } },
      ["labels"] = { "city;a\nNew York;1,5\nRome;2\n", "line 2, column 1", { ["labels = 1"] = { 1.5, 2 } } },
      ["labels and no header"] = { "a,1\nb,2\n", "line 1, column 1", { ["labels = 1"] = { 1, 2 } } },
      ["a total"] = { "1,2,3\nTotal,2,3\n", "line 2, column 1", { ["rows = 1"] = { 1, 2, 3 } } },
      ["tabs that align"] = { "1\t\t2\n", "column 2", { ['delimiter = " "'] = { 1, 2 } } },
      ["a stray quote"] = { '"Best run\n"1","2","3"\n', "line 1", { ["skip = 1"] = { 1, 2, 3 } } },
    }
    for name, case in pairs(cases) do
      it(name, function()
        for option, expected in pairs(case[3]) do
          refused(case[1], nil, case[2], option)
          local key, text = option:match('^(%a+) = "?([^"]+)')
          local value = tonumber(text) or #text == 1 and text or text == "true"
          assert.same(expected, load(case[1], { [key] = value }))
        end
      end)
    end
  end)

  it("takes plain pairs of whole numbers as two columns", function()
    assert.same({ { 1, 2 }, { 3, 4 } }, load("1,2\n3,4\n"))
    assert.same({ { 7, 8 }, { 9, 10 } }, load("7,8\n9,10\n"))
    assert.same({ { 1, 234 }, { 5, 678 } }, load("a,b\n1,234\n5,678\n"))
    assert.same({ { 0, 1, 2 }, { 3, 4, 5 } }, load("0,1,2\n3,4,5\n"))
    assert.same({ 1.234, 5.678 }, load("1.234,5.678\n"))
  end)

  it("refuses two decimal marks in one file, even with a value for missing cells", function()
    refused("1.5;2\n3;4,5\n", { missing = 0 }, "line 2, column 2", "line 1")
    refused("1.5;2\n", { decimal = ",", missing = 0 }, "line 1, column 1")
  end)

  it("fills missing cells on request, and loses no row to the heading", function()
    assert.same({ { 1, -1, -1 }, { -1, 5, 6 } }, load("a,b,c\n1,NA,\noops,5,6\n", { missing = -1 }))
    assert.same({ { -1, -1 }, { 5, 6 } }, load("k,a,b\nx,NA,NA\ny,5,6\n", { labels = 1, missing = -1 }))
    assert.same({ { -1, -1 }, { 5, 6 } }, load("k,a,b\nx,,\ny,5,6\n", { labels = 1, missing = -1 }))
    assert.same({ { -1, -1 }, { 5, 6 } }, load("k,a,b\nx,-,-\ny,5,6\n", { labels = 1, missing = -1 }))
    local gap = load("1,,3\n", { missing = 0 / 0 })[2]
    assert.is_true(gap ~= gap)
  end)

  it("chooses columns by name or number", function()
    local text = 'Title\nid,"a ""b""",\181m,note\nx,1,2,good\ny,3,4,\n'
    assert.same({ 1, 3 }, load(text, 'a "b"'))
    assert.same({ { 2, 1 }, { 4, 3 } }, load(text, { columns = { "\194\181m", 2 } }))
    assert.same({ 2, 4 }, load(text, nil, { columns = { 3 } }))
    assert.same({ 1, 3 }, load("a,note\n1,\n3,good\n", "a"))
    assert.same({ 1, 3 }, load("a,b,note\n1,2,\n3,4,\n", "a"))
    assert.same({ 1, 3 }, load("a,b,note\n1,2,good\n3,4,\n", "a"))
    refused(text, "nose", "no column 'nose'", "'note'")
    refused(text, { columns = { 5 } }, "no column 5")
    refused(text, { labels = 1 }, "line 3, column 4", "'good'")
    refused("a,b,c\n1,2,\n3,4,5\n", nil, "line 2, column 3", "missing =")
    refused(text, { columns = { 0.5 } }, "item 1")
    refused("1,2,3,4\n", { labels = 4 }, "labels = 4")
    refused(text, { labels = 1, columns = { 2 } }, "only one")
    refused("a,a\n1,2\n", "a", "both named")
    refused("1,2,3\n", "a", "no header")
  end)

  it("refuses what is not a table of numbers", function()
    refused("a,b\n", nil, "no rows of numbers")
    refused("# nothing\n\n", nil, "no rows of numbers")
    refused("1,2,3\n4,5,6\0\0\0", nil, "line 2", "zero byte")
    refused("\255\2541\0,\0002", nil, "truncated")
    refused("\255\2541\0\0\220", nil, "damaged")
    refused("1,2,3\n", { decimal = ",", thousands = "," }, "must differ")
    refuses(function() load("1", { delimiter = "ab" }) end, "'delimiter'")
    refuses(function() load("1", { heder = true }) end, "'header'")
  end)

  describe("is written", function()
    local function saved(name, value)
      op.save(files.path(name), value)
      return files.read(name)
    end

    it("with the delimiter of its extension", function()
      assert.equal("1,0.1,-3\n4,1e+300,Inf\n", saved("a.csv", { { 1, 0.1, -3 }, { 4, 1e300, 1 / 0 } }))
      assert.equal("1\t2\n", saved("a.tsv", { { 1, 2 } }))
      assert.equal("1 2\n", saved("a.txt", { { 1, 2 } }))
      assert.equal("1\n2\n", saved("a.csv", { 1, 2 }))
    end)

    it("so that it is never ambiguous", function()
      for _, rows in ipairs { { { 1, 234 }, { 5, 678 } }, { { 1, 5 }, { 2, 25 } }, { { 0, 1 }, { 0.5, 0.5 } } } do
        assert.same(rows, load(saved("a.csv", rows)))
      end
    end)

    it("with a header for a table of columns", function()
      local text = saved("a.csv", { n = { 1, 2 }, x = { op.vector { 3, 4 }, op.vector { 5, 6 } } })
      assert.equal("n,x[1],x[2]\n1,3,4\n2,5,6\n", text)
      assert.same({ 4, 6 }, load(text, "x[2]"))
    end)

    it("with names that stay text", function()
      assert.equal("'+a,'-b,'=1+1,'@d\n1,2,3,4\n", saved("a.csv", { ["+a"] = 1, ["-b"] = 2, ["=1+1"] = 3, ["@d"] = 4 }))
      for _, name in ipairs { "=A1", "12", "NA", "", "a,b", 'a"b', "a\nb", "# a", "'a", "sep=;", "1 kg", "a 1" } do
        for _, file in ipairs { "a.csv", "a.txt" } do
          op.save(files.path(file), { [name] = { 1, 2 } })
          assert.same({ 1, 2 }, op.load(files.path(file), name):totable(), name)
        end
      end
    end)

    it("only from columns of numbers of one length", function()
      refuses(function() saved("a.csv", { a = { 1, 2 }, b = { 1 } }) end, "'a' has 2 and 'b' has 1")
      refuses(function() saved("a.csv", { a = 1, status = "done" }) end, "'status'", ".mat")
      refuses(function() saved("a.csv", { 1, a = 1 }) end, "no name")
    end)
  end)
end)
