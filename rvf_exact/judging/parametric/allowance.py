"""How far a solver's number may be off: the coarsest noise that a frontier gets, and rounding."""

import math
from dataclasses import dataclass
from fractions import Fraction

from rvf_exact.formats.answers.columns import Numbers
from rvf_exact.geometry.rational import Extended, counted
from rvf_exact.judging.standard import Standard
from rvf_exact.judging.tolerance import NOISES, integer_step
from rvf_exact.model.model import Model

_ZERO = Fraction(1, 10**7)  # solvers' own tolerance on a reduced cost


@dataclass(frozen=True)
class Allowance:
    """``least`` is the size below which a solver cannot tell a number from 0.

    A value may be off by no more than ``most``, which is short of a step of the objective.
    """

    numbers: Numbers
    standard: Standard
    least: Fraction
    most: Extended

    @staticmethod
    def of(numbers: Numbers, standard: Standard, model: Model) -> "Allowance":
        unit = min((abs(a) for _, a in model.objectives[0].terms), default=Fraction(1))
        goal, is_given = model.objectives[0], (standard.tol, standard.rel_tol) != (None, None)
        step = integer_step(goal) * all(v.integer for v, _ in goal.terms) * (not is_given)
        return Allowance(numbers, standard, _ZERO * unit, step / 4 or math.inf)

    @property
    def is_given(self) -> bool:
        return (self.standard.tol, self.standard.rel_tol) != (None, None)

    @property
    def reason(self) -> str:
        if self.is_given:
            return "as given"
        if all(self.numbers.is_exact):
            return "whole numbers and fractions are exact"
        digits = self.numbers.digits
        shown = counted(digits.significant or 0, "significant digit")
        shown += f" or {counted(digits.decimals, 'decimal')}" if digits.decimals else ""
        return f"rounding to {shown}, and noise of up to {float(NOISES[-1]):.0e} of each number"

    def of_number(self, value: Fraction, is_exact: bool) -> Fraction:
        if self.is_given:
            return max(self.standard.tol or Fraction(0), self.of_factor(value, is_exact))
        return Fraction(0) if is_exact else self.of_factor(value, is_exact) + self.least

    def of_factor(self, value: Fraction, is_exact: bool) -> Fraction:
        """It has no absolute share, which a large parameter would blow up."""
        if self.is_given or is_exact:
            return (self.standard.rel_tol or Fraction(0)) * abs(value)
        noise = abs(value) * (1 if abs(value) <= self.least else NOISES[-1])
        return noise + self.numbers.digits.rounding(value)
