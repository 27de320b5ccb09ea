"""Pyomo and PuLP, against the real libraries."""

import random
import subprocess
import sys
from operator import mul
from pathlib import Path

import pulp
import pyomo.environ as pyomo
import pytest
from pyomo.core.base import constraint, objective
from pyomo.gdp import Disjunct
from pyomo.mpec import Complementarity, complements

import rvf_exact as rvf
from tests.pulp_models import numbers
from tests.support import ROOT, points_of

n, x = rvf.integer("n", 0, 3), rvf.continuous("x", None, 2.5)
WANTED = rvf.solve(
    rvf.Model(
        [rvf.minimize(2 * n + x + 1), rvf.maximize(n + 0.1 * x)],
        [rvf.between(-1, x - n, 2), n + x >= 0],
    )
).frontier


def test_pyomo():
    m = pyomo.ConcreteModel()
    m.n, m.x = (
        pyomo.Var(within=pyomo.NonNegativeIntegers, bounds=(None, 3)),
        pyomo.Var(bounds=(None, 2.5)),
    )
    m.one, m.two = pyomo.Var(initialize=1), pyomo.Param(initialize=2, mutable=True)
    m.one.fix()
    m.cost = pyomo.Objective(expr=m.two * m.n + m.x + m.one)
    m.gain = pyomo.Objective(expr=m.n + 0.1 * m.x, sense=pyomo.maximize)
    m.gain.deactivate()
    m.range, m.sum = (
        pyomo.Constraint(expr=(0, m.x - m.n + 1, 3)),
        pyomo.Constraint(expr=m.n >= -m.x),
    )
    m.off = pyomo.Constraint(expr=m.n == 9)
    m.off.deactivate()
    model = rvf.from_pyomo(m)
    assert model.objective_names == ("cost", "gain") and rvf.solve(model).frontier == WANTED
    m.curve = pyomo.Constraint(expr=m.x * m.n <= 1)
    with pytest.raises(rvf.InputError, match="'curve' is not linear"):
        rvf.from_pyomo(m)


def test_pyomo_coefficients_are_exact():
    m = pyomo.ConcreteModel()
    m.b, m.three = pyomo.Var(within=pyomo.Integers), pyomo.Param(initialize=3, mutable=True)
    m.b.setub(10 / m.three)
    m.part = pyomo.Expression(expr=(m.b + 0.1 + 0.2) / 7)
    m.f = pyomo.Objective(expr=m.b / 3 + m.part + 0.1 * (3 * m.b) + abs(-m.three) ** -2)
    m.c = pyomo.Constraint(expr=0.1 * m.b + 0.2 * m.b <= m.three * 0.3)
    b = rvf.integer("b", None, "10/3")
    cost = b / 3 + (b + 0.3) / 7 + 0.3 * b + "1/9"
    assert rvf.from_pyomo(m) == rvf.Model([rvf.minimize(cost, "f")], [(0.3 * b <= 0.9).named("c")])


@pytest.fixture
def use_templates(monkeypatch):
    if not hasattr(constraint, "TemplateScalarConstraint"):
        pytest.skip("this Pyomo has no templates, or only of indexed components")

    def use():
        monkeypatch.setattr(constraint, "TEMPLATIZE_CONSTRAINTS", True)
        monkeypatch.setattr(objective, "TEMPLATIZE_OBJECTIVES", True)

    return use


def model_of_rules():
    m, row = pyomo.ConcreteModel(), pyomo.Constraint
    m.I, m.J = pyomo.RangeSet(3), pyomo.Set(initialize=["a", "b"])
    m.near = pyomo.Set(m.I, initialize={1: [2, 3], 2: [1], 3: []})
    m.x, m.y = pyomo.Var(m.I, within=pyomo.Integers), pyomo.Var(m.I, m.J, bounds=(0, 1))
    m.a = pyomo.Param(m.I, initialize={1: 0.1, 2: 0.2, 3: 3})
    m.most = pyomo.Param(m.I, initialize={1: 3, 2: 7, 3: float("inf")}, mutable=True)
    m.third = pyomo.Expression(m.I, rule=lambda m, i: m.x[i] / 3)
    m.cost = pyomo.Objective(rule=lambda m: sum(m.a[i] * m.x[i] for i in m.I))
    m.gain = pyomo.Objective(m.J, rule=lambda m, j: sum(m.y[i, j] for i in m.I), sense=-1)
    m.gain.deactivate()
    m.no_goal = pyomo.Objective(rule=lambda m: pyomo.Objective.Skip)
    m.range = row(m.I, rule=lambda m, i: (m.a[i], m.x[i], m.most[i]))
    m.link = row(m.I, m.J, rule=lambda m, i, j: m.y[i, j] <= m.third[i])
    m.flow = row(m.I, rule=lambda m, i: sum(m.y[k, "a"] for k in m.near[i]) <= m.x[i])
    m.total = row(rule=lambda m: sum(m.y[i, j] for i in m.I for j in m.J) == 2)
    m.budget, m.no_row = row(expr=m.cost <= 12), row(m.I, rule=lambda m, i: row.Skip)
    m.link[2, "b"].deactivate()
    for k in (1, 2):  # run again later, both rules would see the last k
        m.add_component(f"cap{k}", row(rule=lambda m: m.x[k] <= k + 1))  # noqa: B023
    return m


def test_pyomo_templates_are_read_and_left_as_they_are(use_templates):
    wanted = rvf.from_pyomo(model_of_rules())
    use_templates()
    m = model_of_rules()
    assert rvf.from_pyomo(m) == wanted == rvf.from_pyomo(m)
    kept = m.gain["a"], m.range[1], m.link[1, "a"], m.flow[1], m.total, m.cap1
    assert all(hasattr(item, "template_expr") for item in kept)


def test_a_pyomo_model_with_templates_still_solves(use_templates):
    use_templates()
    m = pyomo.ConcreteModel()
    m.I = pyomo.RangeSet(3)
    m.x = pyomo.Var(m.I, within=pyomo.Integers)
    m.f = pyomo.Objective(rule=lambda m: sum(i * m.x[i] for i in m.I))
    m.c = pyomo.Constraint(m.I, rule=lambda m, i: 2 * m.x[i] >= i)
    assert points_of(rvf.solve(rvf.from_pyomo(m))) == {(9,)}
    pyomo.SolverFactory("highs").solve(m)
    assert pyomo.value(m.f) == pytest.approx(9)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda m, i: m.x[i] * m.x[1] <= 1, r"'c\[1\]' is not linear"),
        (lambda m, i: m.x[i + 1] <= 1, r"'c\[3\]' has no value: .*Index '4'"),
        (lambda m, i: m.x[i] < 1, r"Constraint 'c\[1\]' .* strict"),
    ],
)
def test_a_pyomo_template_is_refused_for_the_true_reason(rule, message, use_templates):
    use_templates()
    m = model_of_rules()
    m.c = pyomo.Constraint(m.I, rule=rule)
    with pytest.raises(rvf.InputError, match=message):
        rvf.from_pyomo(m)


@pytest.mark.parametrize(("least", "status"), [(0, "complete"), (1, "infeasible")])
def test_a_pyomo_template_with_an_empty_sum(least, status, use_templates):
    use_templates()
    m = model_of_rules()
    m.c = pyomo.Constraint(m.I, rule=lambda m, i: sum(m.x[k] for k in m.near[i]) >= least)
    assert rvf.solve(rvf.from_pyomo(m, [m.cost])).status == status


@pytest.mark.parametrize("kind", ["Complementarity", "Disjunct", "SOSConstraint"])
def test_pyomo_components_that_are_not_linear_are_refused(kind):
    m = pyomo.ConcreteModel()
    m.x, m.inner = pyomo.Var([0, 1], bounds=(0, 1)), pyomo.Block()
    m.f = pyomo.Objective(expr=m.x[0])
    m.inner.odd = {
        "Complementarity": lambda: Complementarity(expr=complements(m.x[0] >= 0, m.x[1] >= 0)),
        "Disjunct": Disjunct,
        "SOSConstraint": lambda: pyomo.SOSConstraint(var=m.x, sos=1),
    }[kind]()
    with pytest.raises(rvf.InputError, match=f"'inner.odd': {kind} is not supported"):
        rvf.from_pyomo(m)
    m.inner.odd.deactivate()
    assert len(rvf.from_pyomo(m).variables) == 1


@pytest.mark.filterwarnings("ignore::rvf_exact.InputWarning")
@pytest.mark.parametrize("seed", range(6))
def test_files_that_pyomo_writes(seed, tmp_path):
    rng, m = random.Random(seed), pyomo.ConcreteModel()
    domains = pyomo.Binary, pyomo.NonNegativeIntegers, pyomo.Reals
    for name, domain in zip(
        rng.sample(["st", "min", "end", "e1", "binary"], 3), domains, strict=True
    ):
        m.add_component(name, pyomo.Var(within=domain))
    a, b, c = m.component_data_objects(pyomo.Var)
    m.f = pyomo.Objective(
        expr=3 * a + b - c / 2 + 5, sense=rng.choice([pyomo.minimize, pyomo.maximize])
    )
    m.range, m.cap = pyomo.Constraint(expr=(-1, c - a, seed)), pyomo.Constraint(expr=b + c <= 7.5)
    for suffix in (".lp", ".mps"):
        m.write(str(path := tmp_path / f"m{suffix}"), io_options={"symbolic_solver_labels": True})
        assert rvf.solve(rvf.read(path)).frontier == rvf.solve(rvf.from_pyomo(m)).frontier


@pytest.mark.filterwarnings("ignore::rvf_exact.InputWarning")
@pytest.mark.parametrize("current", [False, True])
def test_pulp(current, tmp_path):
    python = Path(sys.executable)
    if current and int(pulp.__version__.split(".")[0]) < 4:
        python = Path(sys.prefix, "pulp/bin/python")
    if not python.exists():
        pytest.skip("current PuLP needs Python 3.12 or later")
    subprocess.run(
        [python, "-W", "ignore", "-m", "tests.pulp_models", tmp_path], check=True, cwd=ROOT
    )
    assert not current or int((tmp_path / "version").read_text().split(".")[0]) >= 4
    for seed in range(8):
        names, f, g, row, maximised = numbers(seed)
        x = rvf.binary(names[0]), rvf.integer(names[1], -1, 3), rvf.continuous(names[2], None, 2.5)
        f, g, row = (sum(map(mul, each, x)) for each in (f, g, row))
        first = rvf.maximize if maximised else rvf.minimize
        rows = [row <= 7.5, x[2] / 3 >= x[1] - 2]
        wanted = rvf.solve(rvf.Model([first(f + 1), rvf.maximize(g)], rows))
        assert rvf.solve(rvf.read(tmp_path / f"{seed}.json")).frontier == wanted.frontier
        (best,) = points_of(rvf.solve(rvf.Model([first(f)], rows)))
        for suffix in (".lp", ".mps"):  # these round a third
            (value,) = points_of(rvf.solve(rvf.read(tmp_path / f"{seed}{suffix}")))
            assert float(value[0]) == pytest.approx(float(best[0]))


def test_one_file_of_pyomo_for_each_objective(tmp_path):
    m = pyomo.ConcreteModel()
    m.x, m.y = pyomo.Var(bounds=(0, 3)), pyomo.Var(bounds=(0, 3))
    m.c = pyomo.Constraint(expr=m.x + m.y <= 4)
    m.f, m.g = pyomo.Objective(expr=5 - m.x), pyomo.Objective(expr=-m.y)

    def joined(suffix, symbolic):
        for goal, other in ((m.f, m.g), (m.g, m.f)):
            goal.activate(), other.deactivate()
            options = {"symbolic_solver_labels": symbolic}
            m.write(str(tmp_path / f"{goal.name}{suffix}"), io_options=options)
        return rvf.solve(rvf.read(tmp_path / f"f{suffix}", tmp_path / f"g{suffix}")).frontier

    assert joined(".lp", True) == joined(".mps", True) == rvf.solve(rvf.from_pyomo(m)).frontier
    with pytest.raises(rvf.InputError, match="symbolic_solver_labels"):
        joined(".lp", False)
    m.bad = pyomo.Constraint(expr=pyomo.inequality(m.y, m.x, 2))
    with pytest.raises(rvf.InputError, match="'bad'"):
        rvf.from_pyomo(m)
