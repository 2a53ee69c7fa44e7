-- The names for working at the prompt.
local TOPIC = "At the prompt"

---@type opial.Description[]
return {
  {
    name = "help",
    topic = TOPIC,
    summary = "Prints the formula, parameters, conditions and source of a name, or what a value offers.",
    parameters = {
      {
        name = "thing", type = "any", default = "an overview", positional = true,
        about = 'a function such as op.methods.ivia, a value, or a name or topic as a string: "ivia", "sets"',
      },
    },
  },
  {
    name = "repl",
    topic = TOPIC,
    summary = "Stops a script at a prompt where its local variables can be read and changed. Ctrl-D or cont goes on.",
  },
  { name = "version", topic = TOPIC, summary = "The version of Opial.", returns = "string", constant = true },
}
