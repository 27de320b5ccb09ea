"""Figures that say how near an answer is to the frontier."""
