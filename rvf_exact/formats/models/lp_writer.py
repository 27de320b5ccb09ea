"""Writing LP files for Gurobi and CPLEX. With one objective, HiGHS and SCIP read them too."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from rvf_exact.formats.models.exact_decimals import decimal, one_sided, with_decimals, with_names
from rvf_exact.formats.models.names import is_lp_name
from rvf_exact.model.expression import Terms, Variable
from rvf_exact.model.model import Model

CONSTANTS_COMMENT = "\\ A variable named Constant is 1, and only carries an objective's constant."

_WIDTH = 96


def term(value: Fraction, name: str = "") -> str:
    size = "" if abs(value) == 1 and name else decimal(abs(value))
    return " ".join(filter(None, ("-" if value < 0 else "+", size, name)))


def _wrapped(words: Iterable[str], indent: str = " ") -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _WIDTH:
            yield line
            line, indent = "", "   "
        line += f" {word}" if line else indent + word
    yield line


def _bound(variable: Variable) -> str:
    if variable.lower is None and variable.upper is None:
        return f" {variable.name} free"
    lower = "-inf" if variable.lower is None else decimal(variable.lower)
    upper = "+inf" if variable.upper is None else decimal(variable.upper)
    return f" {lower} <= {variable.name} <= {upper}"


def lp_text(model: Model) -> str:
    model = with_decimals(model)
    model = Model(model.objectives, one_sided(model), model.variables)
    return plain_lp_text(with_names(model, is_lp_name))


def plain_lp_text(model: Model, products: Mapping[str, list[str]] | None = None) -> str:
    """For a model that needs no preparing. ``products`` adds quadratic terms to rows, by name."""
    first, single = model.objectives[0], len(model.objectives) == 1
    nothing = [f"0 {variable.name}" for variable in model.variables[:1]]

    def words(terms: Terms) -> list[str]:
        return [term(a, variable.name) for variable, a in terms]

    # Gurobi takes a bare constant for a variable's name, and writes its own constants like this.
    goals = enumerate(model.objectives)
    ones = {k: "Constant" if single else f"Constant{k}" for k, goal in goals if goal.constant}
    lines = [CONSTANTS_COMMENT] * bool(ones) + [
        ("Minimize" if first.sense == "min" else "Maximize") + " multi-objectives" * (not single)
    ]
    for k, goal in enumerate(model.objectives):
        terms = goal.terms
        if k == 0:  # readers order variables as they appear, so all appear here
            known = dict(terms)
            terms = tuple((v, known.get(v, Fraction(0))) for v in model.variables)
        constant = [term(goal.constant, ones.get(k, ""))]
        expression = (words(terms) or nothing) + constant * bool(goal.constant)
        if single:
            lines += _wrapped([f"{goal.name}:", *expression])
        else:
            weight = 1 if goal.sense == first.sense else -1
            lines.append(f" {goal.name}: Priority=1 Weight={weight} AbsTol=0 RelTol=0")
            lines += _wrapped(expression, "  ")
    lines.append("Subject To")
    for row in model.constraints:
        relation = "=" if row.lower == row.upper else "<=" if row.lower is None else ">="
        limit = decimal((row.upper if row.lower is None else row.lower) or Fraction(0))
        quadratic = (products or {}).get(row.name)
        left = (words(row.terms) or nothing or ["0"]) + (
            ["+ [", *quadratic, "]"] if quadratic else []
        )
        lines += _wrapped([f"{row.name}:", *left, f"{relation} {limit}"])
    binaries = {v: None for v in model.variables if v.integer and v.lower == 0 and v.upper == 1}
    bounded = [
        v for v in model.variables if v not in binaries and (v.lower != 0 or v.upper is not None)
    ]
    bounds = [*map(_bound, bounded), *(f" {name} = 1" for name in ones.values())]
    lines += ["Bounds", *bounds] * bool(bounds)
    generals = [v for v in model.variables if v.integer and v not in binaries]
    for heading, variables in (("Binaries", [*binaries]), ("Generals", generals)):
        lines += [heading, *_wrapped(v.name for v in variables)] * bool(variables)
    return "\n".join([*lines, "End", ""])
