Minimize multi-objectives
 f0: Priority=1 Weight=1 AbsTol=0 RelTol=0
  + 2 w1_1 + 22 w1_2 + 8 w2_1 + 12 w2_2 + 0 pick1 + 0 pick2
 f1: Priority=1 Weight=1 AbsTol=0 RelTol=0
  + 91 w1_1 + w1_2 + 46 w2_1 + 37 w2_2
Subject To
 c0: + pick1 + pick2 = 1
 c1: + w1_1 + w1_2 - pick1 = 0
 c2: + w2_1 + w2_2 - pick2 = 0
Binaries
 pick1 pick2
End
