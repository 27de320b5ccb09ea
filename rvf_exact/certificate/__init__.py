"""Proofs of a frontier, and a checker that shares nothing with the solver."""
