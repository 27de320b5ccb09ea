"""Exact restricted value functions and efficient frontiers of multiobjective MILPs.

The names in ``__all__`` are the public interface. Submodules are private, except ``strategies``.
"""

from rvf_exact.certificate.files import Verification, verify, write_certificate
from rvf_exact.certificate.smt import write_smt
from rvf_exact.claims.examples import paper_example
from rvf_exact.claims.verdicts import Verdict, check_claims
from rvf_exact.errors import InputError, InputWarning
from rvf_exact.export.subproblem import Subproblem, subproblem
from rvf_exact.export.symbolic import to_sympy
from rvf_exact.formats.answers.result_csv import write_table
from rvf_exact.formats.files import convert, read, write
from rvf_exact.formats.function_json import read_function
from rvf_exact.functions.algebra import Extremum, Piece
from rvf_exact.functions.choice import Choice
from rvf_exact.functions.dual import DualPolyhedron, dual
from rvf_exact.functions.epigraph import AffinePiece
from rvf_exact.functions.frontier import Frontier, FrontierCell
from rvf_exact.functions.function import Function
from rvf_exact.functions.piecewise import PiecewiseAffine
from rvf_exact.functions.result import Result
from rvf_exact.functions.sensitivity import CostRange, RowRange, Sensitivity
from rvf_exact.functions.value_function import Dominance, ValueFunction
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.cones import use_backend
from rvf_exact.geometry.region import Region
from rvf_exact.indicators.summary import Indicators
from rvf_exact.judging.check import assert_frontier, check
from rvf_exact.judging.findings import Cut, Finding
from rvf_exact.judging.folder import Checked, check_folder
from rvf_exact.judging.report import Report
from rvf_exact.model.adapters import from_pulp, from_pyomo
from rvf_exact.model.expression import (
    Constraint,
    Expression,
    Objective,
    Variable,
    between,
    binary,
    continuous,
    integer,
    maximize,
    minimize,
)
from rvf_exact.model.matrices import from_matrices
from rvf_exact.model.model import Model
from rvf_exact.opening import read_result, write_result
from rvf_exact.pictures.plots import plot, plot_check, plot_weights
from rvf_exact.queries.bounding import bounding_function
from rvf_exact.queries.equality import classical_value_function, equality_value_function
from rvf_exact.queries.evaluate import Evaluation, evaluate
from rvf_exact.queries.extreme_points import extreme_points, extreme_weights
from rvf_exact.queries.function import function
from rvf_exact.queries.sensitivity import sensitivity
from rvf_exact.run import Guarantee, Iteration, Progress
from rvf_exact.solving import regions, solve
from rvf_exact.testing.conform import conform
from rvf_exact.testing.failure import Failure
from rvf_exact.testing.fixtures import Fixture, fixtures, write_fixtures
from rvf_exact.testing.generators import assignment, knapsack, mixed_binary
from rvf_exact.testing.hunt import hunt
from rvf_exact.testing.scorecard import Scorecard

__all__ = [
    "AffinePiece",
    "Cell",
    "Checked",
    "Choice",
    "Condition",
    "Constraint",
    "CostRange",
    "Cut",
    "Dominance",
    "DualPolyhedron",
    "Evaluation",
    "Expression",
    "Extremum",
    "Failure",
    "Finding",
    "Fixture",
    "Frontier",
    "FrontierCell",
    "Function",
    "Guarantee",
    "Indicators",
    "InputError",
    "InputWarning",
    "Iteration",
    "Model",
    "Objective",
    "Piece",
    "PiecewiseAffine",
    "Progress",
    "Region",
    "Report",
    "Result",
    "RowRange",
    "Scorecard",
    "Sensitivity",
    "Subproblem",
    "ValueFunction",
    "Variable",
    "Verdict",
    "Verification",
    "assert_frontier",
    "assignment",
    "between",
    "binary",
    "bounding_function",
    "check",
    "check_claims",
    "check_folder",
    "classical_value_function",
    "conform",
    "continuous",
    "convert",
    "dual",
    "equality_value_function",
    "evaluate",
    "extreme_points",
    "extreme_weights",
    "fixtures",
    "from_matrices",
    "from_pulp",
    "from_pyomo",
    "function",
    "hunt",
    "integer",
    "knapsack",
    "maximize",
    "minimize",
    "mixed_binary",
    "paper_example",
    "plot",
    "plot_check",
    "plot_weights",
    "read",
    "read_function",
    "read_result",
    "regions",
    "sensitivity",
    "solve",
    "subproblem",
    "to_sympy",
    "use_backend",
    "verify",
    "write",
    "write_certificate",
    "write_fixtures",
    "write_result",
    "write_smt",
    "write_table",
]
