-- Comparisons, sweeps, reports and plots.
local TOPIC = "Experiments"

local function option(name, type, default, about)
  return { name = name, type = type, default = default, about = about }
end

local function argument(name, type, about, default)
  return { name = name, type = type, about = about, default = default, positional = true }
end

local function plot_parameters(first)
  return {
    first,
    argument("path", "string", "it ends in .pdf, .svg or .png", "the terminal"),
    option("x", "string", '"iterations", or a parameter of a sweep',
      'the column along the bottom: also "time", "evaluations", "n" or any that was recorded'),
    option("y", "string|string[]", "the error, or else the residual",
      'the column or columns to draw; a recorded point of the plane, such as "x", gives a path'),
    option("log", '"x"|"y"|"xy"|"none"', "chosen from the data", "the logarithmic axes"),
    option("title", "string", "none", "a line above the figure"),
    option("xlabel", "string", "the column's name", "the label of the horizontal axis"),
    option("ylabel", "string", "the column's name", "the label of the vertical axis"),
    option("xrange", "number[]", "the data's", "{ left, right }"),
    option("yrange", "number[]", "the data's", "{ bottom, top }"),
    option("range", "number[]", "the data's", "for images, the values of black and white"),
    option("size", "number[]", "{ 5, 3.4 }", "width and height in inches"),
  }
end

---@type opial.Description[]
return {
  {
    name = "compare",
    topic = TOPIC,
    summary = "Runs several methods on one problem, and returns a report with a row for each. A method that fails "
      .. "is a row too. Unless record is given it records the curves for a plot, and the times leave that out.",
    returns = "opial.Report",
    parameters = {
      argument("problem", "opial.Problem", "what is sought"),
      argument("methods", "table", "a list of methods, or a table of them by label"),
      argument("options", "table", "those of op.solve", "none"),
    },
  },
  {
    name = "sweep",
    topic = TOPIC,
    summary = "Calls a function at each point of a grid, and returns a report. A point that fails is a row too. "
      .. "Under mpirun the points are spread over the ranks.",
    returns = "opial.Report",
    parameters = {
      argument("grid", "table<string, any>", "for each name a list of values, or a table of them by label"),
      argument("fn", "fun(point: table): any", "it returns a result, a report, a table of values or one value"),
      option("journal", "string", "none", "a file that keeps finished points, so that a killed sweep can go on"),
      option("threads", "integer", "1", "the threads of each point, with mpirun or without"),
    },
  },
  {
    name = "plot",
    topic = TOPIC,
    summary = "Draws vectors, functions of an L2 space, images, series or results through gnuplot.",
    parameters = plot_parameters(argument("thing", "any",
      "a vector, a list of numbers, { x = ..., y = ... }, a result, a report, or a table of these by label")),
  },
  {
    name = "result:plot",
    topic = TOPIC,
    summary = "Draws the history of a run, or with none a few samples of its error or step.",
    parameters = plot_parameters(argument("self", "opial.Result")),
  },
  {
    name = "report:plot",
    topic = TOPIC,
    summary = "Draws the curves of a report's runs, or a sweep's values against a parameter.",
    parameters = plot_parameters(argument("self", "opial.Report")),
  },
  {
    name = "report:save",
    topic = TOPIC,
    summary = "Writes the table as CSV in full precision, as Markdown, or as LaTeX for booktabs.",
    parameters = {
      argument("self", "opial.Report"),
      argument("path", "string", "it ends in .csv, .md or .tex"),
      option("columns", "string[]", "all that say something", "the fields of the rows to write, in order"),
    },
  },
  {
    name = "report.rows",
    topic = TOPIC,
    summary = "The rows, as plain tables. They have label, method, status, iterations, error, residual, evaluations, "
      .. "time, message and result; in a sweep also the point's values, and what the function returned.",
    returns = "table[]",
  },
  { name = "report.parameters", topic = TOPIC, summary = "The names of a sweep's grid.", returns = "string[]" },
}
