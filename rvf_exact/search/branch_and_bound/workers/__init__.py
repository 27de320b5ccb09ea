"""Sharing the tree among processes."""
