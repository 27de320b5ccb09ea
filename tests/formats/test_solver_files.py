"""Files to and from Gurobi and CPLEX mean the same to them and to us."""

import math
import random
import sys
from dataclasses import replace

import pytest

import rvf_exact as rvf
from rvf_exact.formats.files import parse_model
from rvf_exact.model.model import with_variables
from tests.support import EXAMPLES, FAULTS, SEEDS, exact, points_of, tiny_model

lenient = pytest.mark.filterwarnings("ignore::rvf_exact.InputWarning")

NAMES = [
    *("st", "min", "max", "end", "bin", "gen", "sos", "bounds", "free", "inf", "integer", "End"),
    *("e", "e1", "E2x", "2x", "ship_A-B", "p+q", "x[1,2]", "x[y[1]]", "x[a-b]", "(a)", "a/b"),
    *("a b", "coût", "Constant0", "RHS", "MARKER", "Priority", "f", "g", "q.r", "n#1", "*x"),
]


def frontier(name):
    return rvf.solve(rvf.read(FAULTS / name)).frontier


def corners(name):
    return {vertex for cell in frontier(name) for vertex in cell.vertices}


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("gurobi_fixed_binary.mps", {(0, 0), (-1, 1)}),
        ("gurobi_hyphen_name.lp", {(0, 0), (5, -4)}),
        ("pulp_sense_comment.mps", {(9,)}),
    ],
)
def test_what_solvers_write(name, wanted):
    assert corners(name) == wanted


def test_keywords_as_names():
    model = rvf.read(FAULTS / "cplex_keyword_names.lp")
    assert model.objective_names == ("cost", "time")
    assert model.variables == (
        rvf.Variable("st", 0, 1, True),
        rvf.Variable("min", 0, 3, True),
        rvf.Variable("max", 0, 2.5),
    )


@pytest.mark.parametrize(
    "name",
    ["gurobi_lazy3.lp", "gurobi_lazy3.mps", "gurobi_nested_brackets.lp", "gurobi_row_hyphen.lp"],
)
def test_one_model_in_many_files(name):
    assert frontier(name) == frontier("cplex_keyword_names.lp")


def test_doubtful_files_warn():
    with pytest.warns(rvf.InputWarning, match="'10E20' is read as infinite"):
        assert rvf.solve(rvf.read(FAULTS / "pyomo_10E20.mps")).status == "unbounded"
    with pytest.warns(rvf.InputWarning, match="CPLEX reads it as binary"):
        assert corners("integers_section.lp") == {(6, 2), (4, 4), (2, 6)}
    assert rvf.read(FAULTS / "cplex_max_own_defect.mps").signs == (1, 1)


def test_refusals_name_the_cause(cli):
    assert "general constraints are not supported" in cli("solve", FAULTS / "gurobi_max.lp").err
    advice = cli("solve", FAULTS / "unbounded_line.lp").out
    assert "'f' and 'g'" in advice and "--first" not in advice and "--rays" in advice


def test_hyphens_without_gurobis_comment():
    heading, text = (FAULTS / "gurobi_hyphen_name.lp").read_text().split("\n", 1)
    with pytest.raises(
        rvf.InputError, match=r"m\.lp:5: 'ship_A-B' may be one name or a difference"
    ):
        parse_model(text, "m.lp")
    assert len(parse_model(text.replace("Bounds", "Bounds\n ship_A-B >= 0"), "m.lp").variables) == 2
    both = text.replace("Bounds", "Bounds\n ship_A <= 9\n B <= 1")
    assert len(parse_model(both, "m.lp").variables) == 3
    with pytest.warns(rvf.InputWarning, match="read as an expression"):
        assert parse_model(f"{heading}\n{both}", "m.lp") == parse_model(both, "m.lp")


def test_a_name_that_starts_with_a_digit(tmp_path):
    with pytest.warns(rvf.InputWarning, match="'2x' is written as"):
        (path,) = rvf.convert(FAULTS / "digit_name.json", tmp_path / "m.lp")
    assert [c.vertices for c in rvf.solve(rvf.read(path)).frontier] == [(exact("2 0"), (0, 1))]


@lenient
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_check_follows_the_renaming(suffix, tmp_path):
    a, b = rvf.binary("x[1 2]"), rvf.binary("e1")
    model = rvf.Model([rvf.minimize(a, "CO2 [t]"), rvf.minimize(2 * b, "2nd")], [a + b >= 1])
    written, path = rvf.read(*rvf.write(model, tmp_path / f"m{suffix}")), tmp_path / "c.csv"
    for truth, names in ((model, written), (written, model))[: 1 + (suffix == ".lp")]:
        path.write_text(";".join(names.objective_names[::-1]) + "\n0;1\n2;0\n")
        assert rvf.check(truth, path).ok
        path.write_text(";".join(names.integer_variables[::-1]) + "\n0;1\n1;0\n")
        assert rvf.check(truth, path).theta == 0


def optima(model):
    """Each objective's best value; None if there is no solution."""
    singles = (rvf.Model([goal], model.constraints, model.variables) for goal in model.objectives)
    results = map(rvf.solve, singles)
    return [float(points_of(r).pop()[0]) if r.frontier else None for r in results]


def awkward_model(seed):
    rng, model = random.Random(seed), tiny_model(seed)
    variables = []
    for variable, name in zip(model.variables, rng.sample(NAMES, 9), strict=False):
        fixed = {"lower": variable.upper} if rng.random() < 0.1 else {}
        fixed = {"upper": variable.lower} if rng.random() < 0.15 else fixed
        variables.append(replace(variable, name=name, **fixed))
    model, labels = with_variables(model, variables), iter(rng.sample(NAMES, 9))
    return rvf.Model(
        [replace(goal, name=next(labels)) for goal in model.objectives],
        [row.named(next(labels)) for row in model.constraints],
        variables,
    )


def finite(limit, sign):
    return sign * math.inf if limit is None else float(limit)


class Gurobi:
    def __init__(self):
        self.api = pytest.importorskip("gurobipy", reason="gurobipy cannot be installed here")
        self.environment = self.api.Env(params={"OutputFlag": 0, "MIPGap": 0})

    def write(self, model, path):
        m = self.api.Model(env=self.environment)
        x = {}
        for v in model.variables:
            kind = "C" if not v.integer else "B" if 0 <= v.lower <= v.upper <= 1 else "I"
            x[v] = m.addVar(finite(v.lower, -1), finite(v.upper, 1), vtype=kind, name=v.name)

        def linear(terms):
            return self.api.LinExpr([(float(a), x[v]) for v, a in terms])

        m.ModelSense = model.signs[0]
        for k, goal in enumerate(model.objectives):
            expression = linear(goal.terms) + float(goal.constant)
            if len(model.objectives) == 1:
                m.setObjective(expression)
            else:
                weight = model.signs[k] * model.signs[0]
                m.setObjectiveN(expression, k, weight=weight, name=goal.name)
        for i, row in enumerate(model.constraints):
            added = m.addRange(
                linear(row.terms), finite(row.lower, -1), finite(row.upper, 1), row.name
            )
            added.Lazy = i
        m.write(str(path))

    def optima(self, path):
        m, found = self.api.read(str(path), self.environment), []
        goals = [(m.getObjective(), m.ModelSense)] if not m.IsMultiObj else []
        for k in range(m.NumObj * m.IsMultiObj):
            m.Params.ObjNumber = k
            goals.append((m.getObjective(k), m.ModelSense * (-1 if m.ObjNWeight < 0 else 1)))
        m.NumObj = 0
        m.update()
        for goal, sense in goals:
            m.setObjective(goal, sense)
            m.optimize()
            found.append(m.ObjVal if m.Status == self.api.GRB.OPTIMAL else None)
        return found


class Cplex:
    def __init__(self):
        self.api = pytest.importorskip("cplex", reason="cplex cannot be installed here")

    def new(self):
        c = self.api.Cplex()
        for silence in (c.set_log_stream, c.set_results_stream, c.set_warning_stream):
            silence(None)
        c.parameters.threads.set(1)
        return c

    def write(self, model, path):
        c, place = self.new(), {v: j for j, v in enumerate(model.variables)}
        for v in model.variables:
            bounds = [max(finite(v.lower, -1), -1e20)], [min(finite(v.upper, 1), 1e20)]
            c.variables.add([0], *bounds, "I" if v.integer else "C", [v.name])

        def linear(terms):
            return [[place[v] for v, _ in terms], [float(a) for _, a in terms]]

        # CPLEX does not get a maximised model back from its own MPS.
        sense = model.signs[0] if path.suffix == ".lp" else 1
        c.objective.set_sense(sense)
        c.multiobj.set_num(len(model.objectives))
        for k, goal in enumerate(model.objectives):
            weight = model.signs[k] * sense
            c.multiobj.set_definition(
                k, linear(goal.terms), float(goal.constant), weight, name=goal.name
            )
        for row in model.constraints:
            kind = "L" if row.lower is None else "G" if row.upper is None else "R"
            side = row.upper if kind == "L" else row.lower
            span = float(row.upper - row.lower) if kind == "R" else 0
            c.linear_constraints.add([linear(row.terms)], kind, [float(side)], [span], [row.name])
        c.write(str(path))

    def optima(self, path):
        (c := self.new()).read(str(path))
        sense, found = c.objective.get_sense(), []
        goals = [
            (c.multiobj.get_linear(k), c.multiobj.get_offset(k), c.multiobj.get_weight(k))
            for k in range(c.multiobj.get_num())
        ]
        c.multiobj.set_num(1)
        c.multiobj.set_weight(0, 1)
        for costs, constant, weight in goals:
            c.objective.set_linear(enumerate(costs))
            c.objective.set_offset(constant)
            c.objective.set_sense(-sense if weight < 0 else sense)
            c.solve()
            solved = "optimal" in c.solution.get_status_string()
            found.append(c.solution.get_objective_value() if solved else None)
        return found


@pytest.fixture(scope="module", params=[Gurobi, Cplex])
def solver(request):
    return request.param()


@lenient
@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_models_there_and_back(solver, seed, tmp_path):
    model = awkward_model(seed)
    if not model.variables:
        return
    wanted = pytest.approx(optima(model), abs=1e-4)
    for suffix in (".lp", ".mps"):
        assert solver.optima(*rvf.write(model, tmp_path / f"ours{suffix}")) == wanted
        solver.write(model, path := tmp_path / f"theirs{suffix}")
        try:
            assert optima(rvf.read(path)) == wanted
        except rvf.InputError as error:
            assert "both for a variable and for a constant" in str(error)


@lenient
@pytest.mark.parametrize(
    "name",
    [
        "constant_for_gurobi.lp",
        "short_objective_names.json",
        "brackets_for_cplex.lp",
        "e1_for_cplex.lp",
    ],
)
def test_what_we_write(solver, name, tmp_path):
    model = rvf.read(FAULTS / name)
    for suffix in (".lp", ".mps"):
        (path,) = rvf.write(model, tmp_path / f"m{suffix}")
        assert solver.optima(path) == optima(rvf.read(path)) == optima(model)


@lenient
def test_fixtures_are_read_as_we_mean_them(solver, tmp_path):
    rvf.write_fixtures(tmp_path, families=["mixed-senses", "constant-and-duplicate"], count=2)
    for path in tmp_path.glob("*.lp"):
        wanted = optima(rvf.read(path.with_suffix(".json")))
        assert solver.optima(path) == pytest.approx(wanted, abs=1e-4)


def test_hunt_finds_no_fault_in_a_right_loop_on_gurobi():
    Gurobi()
    command = [sys.executable, str(EXAMPLES / "gurobi_epsilon_constraint.py"), "{model}", "{out}"]
    assert rvf.hunt(command, count=6, max_continuous=0) is None
