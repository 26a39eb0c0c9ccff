000100* A parcel, with each of IBM's usages.                            PARCEL01
000200 01  PARCEL.                                                      PARCEL02
000300     05  LABEL-TEXT      PIC X(4).                                PARCEL03
000400     05  BAY             PIC X(3) JUSTIFIED RIGHT.                PARCEL04
000500     05  PIECES          PIC 999.                                 PARCEL05
000600     05  CHILL           PIC S9V9.                                PARCEL06
000700     05  TILT            PIC SV99 SIGN LEADING.                   PARCEL07
000800     05  FEE             PIC S999V99 COMP-3.                      PARCEL08
000900     05  INSURED         PIC 99PPP COMP-3.                        PARCEL09
001000     05  ROUTE           PIC S9(4) COMP.                          PARCEL10
001100     05  GRAMS           PIC 9(7)V99 COMP-5.                      PARCEL11
001200     05  VOLUME          COMP-1.                                  PARCEL12
001300     05  TOWN            PIC N(2).                                PARCEL13
001400     05  FLOOR           PIC S9 NATIONAL SIGN LEADING SEPARATE.   PARCEL14
001500     05  DUE             PIC $$,$$9.99CR.                         PARCEL15
001600     05  REBATE          PIC 99 BLANK WHEN ZERO.                  PARCEL16
001700     05  DENSITY         PIC +9.9E+99.                            PARCEL17
001800     05  DRIFT           PIC S9.99.                               PARCEL18
001900     05  FILLER          PIC 9 COMP-3.                            PARCEL19
