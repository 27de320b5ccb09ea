\ Example 1 of Fallah, Ralphs and Boland.
Minimize multi-objectives
 z: Priority=1 Weight=1 AbsTol=0 RelTol=0
  2 x1 + 5 x2 + 7 x4 + 10 x5 + 2 x6 + 10 x7
 zeta: Priority=1 Weight=1 AbsTol=0 RelTol=0
  - x1 - 10 x2 + 10 x3 - 8 x4 + x5 - 7 x6 + 6 x7
Subject To
 c1: - x1 + 4 x2 + 9 x3 + 3 x4 + 2 x5 + 6 x6 - 10 x7 = 4
 c2: 5 x2 + x4 + x8 = 5
 c3: 5 x2 + x7 + x9 = 5
Binaries
 x1 x2
End
