/* `copy` writes back when the subprogram ends, from left to right, after the result is computed.
   Output: 1 2 2 20 5 5 6 6 3 16. */
program copies {
    declare g, h enddeclare
    procedure add(copy a) { a := a + 1; print(g) }
    function twice(copy a, copy b) { a := 10; b := 20; if (a < b) return (g); b := 0; return (0) }
    procedure overwrite(copy a) { g := 99; a := 5 }
    procedure relay(inout r) {
        procedure inner(copy c) { c := c + 1; print(r) }
        call inner(copy r); print(r)
    }
    procedure count(in n, copy c) { if (n > 0) { c := c + 1; call count(in n - 1, copy c) } }
    function setsBoth(copy a) { a := 4; return (16) }
    g := 1;
    call add(copy g); print(g);
    print(twice(copy g, copy g)); print(g);
    call overwrite(copy g); print(g);
    call relay(inout g); print(g);
    call count(in 3, copy h); print(h);
    h := setsBoth(copy h); print(h)
}
