10 REM Watches the soak of recipe 1, then prints a ticket for the load.
20 REM Parameter 42 is the temperature, and bit 4 of 32 is the recipe's flag 0.
30 DEF FNS=PARM(32)&x10
40 IF FST(0)=1 THEN DBA 0,100,3
50 IF FNS=0 THEN GOSUB 500: GOTO 50
60 S$=LEFT$(TIME$(0),5): L=9999: H=0
70 T=PARM(42): N=N+1: A=A+(T-A)/N
80 IF T<L THEN L=T
90 IF T>H THEN H=T
100 PM0$("SOAK"+MID$(NUM$(T),2)): GOSUB 500
110 IF FNS THEN 70
200 REM The count of loads outlasts a power cut, and so do the last 100 records.
210 C=BGET(0)+1: BSAVE 0,C
220 DSET 0,0,C: DSET 0,1,L: DSET 0,2,H: PUT 0,C-100*INT(C/100)
230 PRINT "LOAD";C;TAB(15);DAY$(0)
240 PRINT "Soak",S$;" to ";LEFT$(TIME$(0),5)
250 PRINT "Lowest",L: PRINT "Highest",H: PRINT "Mean",INT(A+.5)
260 IF H-L>20 THEN PRINT "HOLD FOR INSPECTION" ELSE PRINT "RELEASED"
270 END
500 REM With no packet to read, MGET waits out its time: 2.5 s.
510 X=MGET(250): RETURN
