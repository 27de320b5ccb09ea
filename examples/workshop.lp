\ A workshop makes chairs and tables. It may hire a saw, which adds 20 hours.
Maximize
 margin: 7 chairs + 18 tables - 30 saw - 25 jig
Subject To
 wood: 2 chairs + 4 tables <= 40
 hours: 3 chairs + 5 tables - 20 saw <= 30
 setup: tables - 6 jig <= 0
 order: chairs >= 2
Binaries
 saw jig
End
