// Each kind of case statement. Input: 2. Output: 20 3 2 9 1 2 -2 3 -3 4 0 1 7 1 7 5 3 1.
program cases {
    declare n, i;
    input n;
    switchcase when n = 1: print 10 when n = 2: print 20 when n > 0: print 30 default: print 40;
    n := 3;
    whilecase when n > 1: { print n; n := n - 1 } default: print 9;
    forcase i = 3 when i > 0: print i when i > 1: print -i;
    print i;
    n := 0;
    untilcase when n < 2: { print n; n := n + 1 } when n = 2: n := 2 when n > 5: print 8 until n = 2;
    /* The arms run before the first test. */
    untilcase when n = 2: print 7 until n = 2;
    untilcase when n = 2: { print 1; n := 3 } when n = 3: print 7 until n = 3;
    n := 5;
    incase when n > 0: { print n; n := n - 2 }
}
