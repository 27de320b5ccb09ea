\ Lot sizing: a workshop must deliver 20, 30 and 30 units in April, May and June.
\ To run in a month costs 100, and to store a unit for a month costs 1.
\ Later months are dearer to produce in, but have cleaner power.
Minimize multi-objectives
 cost: Priority=1 Weight=1 AbsTol=0 RelTol=0
  100 run_apr + 100 run_may + 100 run_jun + 4 make_apr + 6 make_may + 7 make_jun
  + stock_apr + stock_may
 co2: Priority=1 Weight=1 AbsTol=0 RelTol=0
  5 make_apr + 3 make_may + make_jun
Subject To
 april: make_apr - stock_apr = 20
 may: stock_apr + make_may - stock_may = 30
 june: stock_may + make_jun = 30
 needs_apr: make_apr - 80 run_apr <= 0
 needs_may: make_may - 80 run_may <= 0
 needs_jun: make_jun - 80 run_jun <= 0
Binaries
 run_apr run_may run_jun
End
