\ A second stage: hire vans at the depots that are open, and post what they do not carry.
Minimize
 cost: 10 vans_north + 14 vans_south + carried_north + 0.5 carried_south + 6 posted
Subject To
 parcels: carried_north + carried_south + posted >= 11
 depot_north: carried_north - 7 north <= 0
 depot_south: carried_south - 9 south <= 0
 fleet_north: carried_north - 4 vans_north <= 0
 fleet_south: carried_south - 6 vans_south <= 0
Binaries
 north south
Generals
 vans_north vans_south
End
