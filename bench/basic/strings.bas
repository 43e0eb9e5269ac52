10 REM Strings: build a message, reverse it, and sum its characters.
20 R=15000
30 S=0
40 FOR K=1 TO R
50 A$=""
60 FOR I=1 TO 30
70 N=I+K:A$=A$+CHR$(65+N-INT(N/26)*26)
80 NEXT I
90 B$=""
100 FOR I=1 TO LEN(A$)
110 C$=MID$(A$,I,1):B$=C$+B$
120 IF C$>"M" S=S+ASC(C$)-77
130 NEXT I
140 IF LEFT$(B$,3)<RIGHT$(A$,3) S=S+1
150 NEXT K
160 PRINT S
