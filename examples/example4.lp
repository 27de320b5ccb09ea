\ Example 4 of Fallah, Ralphs and Boland. z is unbounded, so solve it with --upto.
Minimize multi-objectives
 z: Priority=1 Weight=1 AbsTol=0 RelTol=0
  x1 + 1/4 x2 + 1/2 y1 - 3/4 y2
 zeta: Priority=1 Weight=1 AbsTol=0 RelTol=0
  4/5 x1 + 1/2 x2 + 1/3 y1
Subject To
 c1: 3/5 x1 + 1/3 x2 + 1/4 y1 - 1/5 y2 = 4
Generals
 x1 x2
End
