"""Judging one answer of a solver against the exact one."""
