/* Strange's three ways to pass a parameter. Each procedure adds 1 to it, and prints g.
   Output: 0 0  1 1  1 2. */
program modes {
    declare g enddeclare
    procedure byValue(in a)        { a := a + 1; print(g) }
    procedure byReference(inout a) { a := a + 1; print(g) }
    procedure byCopy(copy a)       { a := a + 1; print(g) }

    g := 0;
    call byValue(in g);        print(g);
    call byReference(inout g); print(g);
    call byCopy(copy g);       print(g)
}
