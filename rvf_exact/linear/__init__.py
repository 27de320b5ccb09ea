"""Exact linear programming, with duals and rays."""
