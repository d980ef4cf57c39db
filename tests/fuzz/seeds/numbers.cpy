       01  BOOK.
           05  BOOKNO    PIC X(8).
           05  PRICE     PIC S9(5)V99 COMP-3.
           05  PAGES     PIC S9(4) COMP.
           05  OTHER REDEFINES PAGES PIC XX.
           05  WEIGHT    COMP-1.
           05  SCORE     PIC S99PP SIGN LEADING SEPARATE.
           05  FILLER    PIC X(3) VALUE 'A.B'.
               88  GOOD  VALUES 'A' THRU 'C'.
           05  SHELVES OCCURS 4 TIMES INDEXED BY I.
               10  ROOM  PIC 9(4).
               10  MARK  PIC X(2) OCCURS 4.
