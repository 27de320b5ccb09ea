"""Rows that strengthen the relaxation."""
