"""Ways to find good parts early. None is needed for the answer."""
