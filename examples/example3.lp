\ Example 3 of Fallah, Ralphs and Boland: a stability region that is neither convex nor closed.
Minimize multi-objectives
 z: Priority=1 Weight=1 AbsTol=0 RelTol=0
  x2
 zeta1: Priority=1 Weight=1 AbsTol=0 RelTol=0
  x3
 zeta2: Priority=1 Weight=1 AbsTol=0 RelTol=0
  x4
Subject To
 low2: x2 + 2 x1 >= 2
 high2: x2 - 3 x1 <= 2
 low3: x3 + 2 x1 >= 2
 high3: x3 - 3 x1 <= 2
 low4: x4 + 2 x1 >= 2
 high4: x4 - 3 x1 <= 2
 cover: x2 + x3 - 5 x1 >= 0
Bounds
 x2 <= 5
 x3 <= 5
 x4 <= 5
Binaries
 x1
End
