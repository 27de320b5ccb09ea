"""Judges of what solvers say about right-hand sides: cuts, values and prices."""
