Maximize multi-objectives
 a: Priority=2 Weight=-1 AbsTol=0 RelTol=0
  2 x + 1/3 y - 1
 b:
  y + 1.5e1 n
Subject To
 r: -1 <= x - y <= 2
 x + 2 * n = 3 \ unnamed
Bounds
 y free
 -inf <= x <= 4
Generals
 n
End
