"""A node's LP, the bounds from its duals, and what they prove."""
