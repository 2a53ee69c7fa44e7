-- Text and numbers as LaTeX that pdflatex sets with no package.
local text = require "opial.report.text"

local latex = {}

local SPELLINGS = {
  ["\\"] = "\\textbackslash{}", ["^"] = "\\textasciicircum{}", ["~"] = "\\textasciitilde{}", ["|"] = "\\textbar{}",
  ["<"] = "\\textless{}", [">"] = "\\textgreater{}", ["`"] = "\\textasciigrave{}", ['"'] = "\\texttt{\\char34}",
  ["["] = "{[}", ["]"] = "{]}", ["*"] = "{*}", -- at the start of a row, the line break before it would take these
  ["−"] = "$-$", ["⁻"] = "$^{-}$", ["ₙ"] = "$_{n}$", ["ₖ"] = "$_{k}$", ["ⁿ"] = "$^{n}$", ["\239\191\189"] = "?",
}
for special in ("#$%&_{}"):gmatch(".") do SPELLINGS[special] = "\\" .. special end

-- pdflatex knows accented letters, but not the signs of mathematics.
local SIGNS = [[
  α alpha  β beta  γ gamma  δ delta  ε varepsilon  ϵ epsilon  ζ zeta  η eta  θ theta  ϑ vartheta  ι iota  κ kappa
  λ lambda  μ mu  ν nu  ξ xi  π pi  ρ rho  ϱ varrho  σ sigma  ς varsigma  τ tau  υ upsilon  φ varphi  ϕ phi  χ chi
  ψ psi  ω omega  Γ Gamma  Δ Delta  Θ Theta  Λ Lambda  Ξ Xi  Π Pi  Σ Sigma  Υ Upsilon  Φ Phi  Ψ Psi  Ω Omega  ℓ ell
  ≤ leq  ≥ geq  ≠ neq  ≈ approx  ∞ infty  ∈ in  ∇ nabla  ∂ partial  √ surd  ‖ Vert  ⟨ langle  ⟩ rangle  ∘ circ
  ∑ sum  ∫ int  ∩ cap  ∪ cup  ⋅ cdot
]]
for sign, name in SIGNS:gmatch("([\128-\255]+) ([A-Za-z]+)") do SPELLINGS[sign] = "$\\" .. name .. "$" end
for digits, place in pairs { ["₀₁₂₃₄₅₆₇₈₉"] = "_", ["⁰¹²³⁴⁵⁶⁷⁸⁹"] = "^" } do
  local digit = 0
  for character in text.characters(digits) do
    SPELLINGS[character], digit = ("$%s{%d}$"):format(place, digit), digit + 1
  end
end

---@param s string
---@return string
function latex.text(s)
  local parts, last = {}, nil
  for character in text.characters(s) do
    local is_ligature = character == last and (last == "-" or last == "'" or last == ",")
    parts[#parts + 1], last = (is_ligature and "{}" or "") .. (SPELLINGS[character] or character), character
  end
  return table.concat(parts)
end

local NOT_FINITE = { NaN = "NaN", Inf = "$\\infty$", ["-Inf"] = "$-\\infty$" }

---@param written string a number as C writes it
---@return string
function latex.number(written)
  local digits, sign, exponent = written:match("^(.*)e%+?(%-?)0*(%d+)$")
  if not digits then return NOT_FINITE[written] or written:find("^%-") and "$" .. written .. "$" or written end
  if exponent == "0" then return latex.number(digits) end
  return ("$%s10^{%s%s}$"):format(digits == "1" and "" or digits .. " \\times ", sign, exponent)
end

return latex
