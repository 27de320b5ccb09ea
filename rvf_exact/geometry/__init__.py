"""Rational vectors, polyhedra and half-open cells."""
