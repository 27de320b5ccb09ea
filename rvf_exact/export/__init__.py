"""The paper's objects for other programs: SymPy, and the subproblem as an LP file."""
