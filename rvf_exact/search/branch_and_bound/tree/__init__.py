"""Nodes, what happens at one, and the choice of branches."""
