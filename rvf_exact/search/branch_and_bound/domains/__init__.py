"""Tighter bounds on a node's variables, without a branch."""
