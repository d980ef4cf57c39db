# Makes up 500 parts and 500 orders of three lines, as tables for imsimport.
BEGIN {
    split("BOLT NUT WASHER HINGE", names)
    print "PARTNO,PARTNAME" >"parts/PART.csv"
    print "ORDERNO,CUSTOMER" >"orders/ORDER.csv"
    print "ORDERNO,PARTNO,QUANTITY" >"orders/LINE.csv"
    for (n = 1; n <= 500; n++) {
        printf "P%05d,%s\n", n, names[n % 4 + 1] >"parts/PART.csv"
        printf "O%05d,CUSTOMER %d\n", n, n % 37 >"orders/ORDER.csv"
        for (line = 0; line < 3; line++)
            printf "O%05d,P%05d,%04d\n", n, 1 + 150 * line + n % 150, n % 9 + 1 >"orders/LINE.csv"
    }
}
