"""Families along the axes on which real solvers break. Doubles suffice for all of them."""
