10 REM Loops and arithmetic. Every value is whole and below 2^24, so any BASIC gives the same sum.
20 R=3000
30 S=0
40 FOR K=1 TO R
50 FOR I=1 TO 1000
60 S=S+I*3+K
70 S=S-INT(S/4096)*4096
80 IF S>2000 S=S-7
90 NEXT I
100 NEXT K
110 PRINT S
