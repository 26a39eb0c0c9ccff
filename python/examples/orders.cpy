       01  ORDER-LINE.
           05  ORDER-ID    PIC 9(6).
           05  CUSTOMER    PIC X(10).
           05  AMOUNT      PIC S9(5)V99 SIGN LEADING SEPARATE.
