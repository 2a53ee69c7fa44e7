-- cq with boxes for C and Q. The variant is "dense" or "sparse".
return function(op, load_data, variant)
  local start = load_data "start"
  local A
  if variant == "dense" then
    A = load_data "a"
  else
    local rows = load_data "rows"
    A = op.sparse(rows[#rows], #start, rows:totable(), load_data("columns"):totable(), load_data("values"):totable())
  end
  local problem = op.problems.split_feasibility { A = A, C = op.sets.box(-1, 1), Q = op.sets.box(0.1, 0.2) }
  return problem, op.methods.cq { gamma = 0.1 }, { start = start }
end
