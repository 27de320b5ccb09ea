"""``branch-and-bound``: HiGHS proposes, and integer arithmetic confirms.

Points of the known images, rounded up to an integer grid, leave *zones*: boxes in objective space,
each below a corner. A node has bounds on the integer variables and the zones that it may still
reach. HiGHS solves an LP along the line through one zone's corner. Its dual, rounded to integers,
gives a valid *dual bound* on every node, which removes zones, until the node has none left.
Techniques are limited by counted work, never by the clock, so a run repeats exactly.
"""
