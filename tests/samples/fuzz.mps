NAME          sample
OBJSENSE
    MAX
ROWS
 N  a 2 -1 0 0
 N  b 1 1 0 0
 L  r
 E  s
COLUMNS
    M         'MARKER'                 'INTORG'
    n         b                   15   s                    2
    M         'MARKER'                 'INTEND'
    x         a                    2   r                    1
RHS
    RHS       a                    1   r                    2
RANGES
    RNG       r                    3
BOUNDS
 UP BND       n                    4
 FR BND       x
ENDATA
