"""A node's relaxation, and the bounds that its duals prove."""
