-- The fields of what op.solve returns.
local fields = {
  { "x", "opial.Vector", "The last iterate, or the last finite one if the run diverged." },
  { "y", "opial.Vector?", "The second unknown of a split equality problem." },
  { "dual", "opial.Vector?", "The dual variable, if the method carries one." },
  {
    "status", '"converged"|"max_iter"|"max_time"|"stopped"|"interrupted"|"diverged"',
    'Why the run ended: "converged", "max_iter", "max_time", "stopped", "interrupted" or "diverged".',
  },
  { "message", "string", "Why the run ended, in words, with the condition that is furthest from being met." },
  { "iterations", "integer", "The steps taken." },
  { "step", "number", "The length of the last step." },
  { "error", "number?", "The distance to the problem's solution, if that was given." },
  { "residual", "number", "The largest of the residuals." },
  { "residuals", "table<string, number>", "How far x is from meeting each condition of the problem, by name." },
  { "evaluations", "table<string, number>", "The calls of each of the problem's mappings, by name." },
  { "history", "table<string, any>", "What the option record asked for, by name." },
  {
    "rate", '{ of: string, kind: "linear"|"power", factor: number?, exponent: number? }?',
    "The observed rate, if there is a clear one: linear with its factor, or a power of n with its exponent.",
  },
  { "warnings", "string[]", "What fell short, or was left unverified." },
  { "method", "string", "The name of the method." },
  { "time", "number", "The seconds taken, compilation included." },
}

---@type opial.Description[]
local descriptions = {}
for i, field in ipairs(fields) do
  descriptions[i] = { name = "result." .. field[1], topic = "Solving", returns = field[2], summary = field[3] }
end
return descriptions
