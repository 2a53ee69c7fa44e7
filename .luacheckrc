std = "max"
max_line_length = 120
exclude_files = { "build*/" }
files["tests"] = { std = "max+busted" }
files["tests/host"] = { read_globals = { "probe" } }
