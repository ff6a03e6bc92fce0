// The nearest statement takes an `else` or a `when`. Output: 2 3 4 5 6 7 8.
program dangling {
    declare t, f, i, j, n;
    t := 1;
    f := 0;
    if f = 1 if t = 1 print 90 else print 91;
    if t = 1 if f = 1 print 92 else print 2;
    if t = 1 while n = 0 if f = 1 print 93 else { print 3; n := 1 };
    if t = 1 forcase i = 1 when t = 1: if f = 1 print 94 else print 4;
    // Here no inner statement can take the `else`.
    if f = 1 incase when t = 1: print 95 else print 5;
    forcase i = 1 when f = 1: forcase j = 1 when t = 1: print 96 when t = 1: print 97;
    forcase i = 1 when f = 1: if t = 1 incase when f = 1: print 98 when t = 1: print 99;
    // An `else` or a `default` ends the inner arms.
    forcase i = 1 when f = 1: if t = 1 incase when f = 1: print 89 else print 88 when t = 1: print 6;
    forcase i = 1 when f = 1: switchcase when t = 1: print 87 default: print 86 when t = 1: print 7;
    switchcase when f = 1: incase when t = 1: print 85 default: print 8
}
