"""Checking other solvers: check, fixtures and hunt."""
