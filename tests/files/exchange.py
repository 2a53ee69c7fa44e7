"""A test case with a scratch folder, in which the program loads and saves files."""
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

import numpy as np

PROGRAM = pathlib.Path(os.environ.get("OPIAL_BUILD", "build"), "opial").resolve()

# Prints what op.load gives as JSON, with each number as a string of all its digits.
SHOW = r"""
local function json(value)
  if type(value) == "userdata" then value = value:totable() end
  if type(value) == "number" then return ('"%.17g"'):format(value) end
  if type(value) == "string" then return '"' .. value:gsub('[%c"\\]', "?") .. '"' end
  if type(value) == "boolean" then return tostring(value) end
  local parts, is_list = {}, next(value) == nil or value[1] ~= nil
  for key, item in pairs(value) do parts[#parts + 1] = (is_list and "" or json(key) .. ":") .. json(item) end
  return (is_list and "[%s]" or "{%s}"):format(table.concat(parts, ","))
end
for line in io.lines() do
  local path, name = line:match("^([^\t]*)\t?(.*)")
  local ok, value = pcall(op.load, path, name ~= "" and name or nil)
  print(json(ok and { value = value } or { error = value }))
end
"""


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        self.count = 0

    def file(self, extension, data=None):
        """A new path, which holds `data` if that is given."""
        self.count += 1
        path = self.folder / f"{self.count}.{extension}"
        if data is not None:
            path.write_bytes(data)
        return str(path)

    def run_lua(self, script, text=""):
        """The output of a script, which must succeed and write nothing to standard error."""
        done = subprocess.run([PROGRAM, "-e", script], input=text, cwd=self.folder, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=300)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def attempts(self, requests):
        """For each path, or path, tab and name: {"value": ...} or {"error": message}."""
        lines = self.run_lua(SHOW, "".join(request + "\n" for request in requests)).split("\n")[:-1]
        self.assertEqual(len(lines), len(requests))
        return [json.loads(line) for line in lines]

    def load(self, request):
        outcome, = self.attempts([request])
        self.assertNotIn("error", outcome)
        return outcome["value"]

    def assert_same(self, got, expected, label=""):
        """A single row or column is expected as a vector."""
        expected = np.asarray(expected).astype(float)
        expected = expected.ravel() if expected.ndim < 2 or 1 in expected.shape else expected
        np.testing.assert_array_equal(np.array(got, dtype=float), expected, err_msg=label, strict=True)

    def assert_loads(self, cases):
        """`cases` maps requests to arrays."""
        for (request, expected), outcome in zip(cases.items(), self.attempts(list(cases))):
            self.assertNotIn("error", outcome)
            self.assert_same(outcome["value"], expected, request)

    def assert_refuses(self, cases):
        """`cases` maps requests to a pattern of the message."""
        for (request, cause), outcome in zip(cases.items(), self.attempts(list(cases))):
            self.assertRegex(outcome.get("error", "it loaded"), cause, request)
