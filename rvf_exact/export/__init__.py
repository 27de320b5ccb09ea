"""SymPy expressions and plots."""
