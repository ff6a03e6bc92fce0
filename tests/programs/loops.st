\* `exit` leaves the innermost while or do, and `else` goes with the nearest `if`.
   Output: 0 2 12 22 3 4 7 1 2 5 -32768 65534. *\
program loops {
    declare i, j, aVeryLongNameOfWhichOnlyThirtyCount enddeclare
    function next { i := i + 1; return (i) }
    do print(i) while (i > 0);
    while (i < 3) {
        j := 0;
        do { j := j + 1; incase { when (j = 2) exit } } while (1 = 1);
        print(10 * i + j);
        i := i + 1
    };
    if (i = 3) if (j = 0) print(1) else print(3);
    if (i = 0) if (j = 0) print(1) else print(2);
    if (i = 0) else print(next);
    do do j := j + 1 while (j < 4) while (j < 7);
    print(j);
    i := 0;
    forcase { when (i < 2) print(next) when (i < 5) i := 5 };
    print(i);
    aVeryLongNameOfWhichOnlyThirtyLetters := -32768;
    print(aVeryLongNameOfWhichOnlyThirty);
    print(32767 * 2)
}
