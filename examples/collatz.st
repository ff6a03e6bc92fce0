/* The Collatz sequence from 6, with Strange's `do` and `exit`.
   Output: 6 3 10 5 16 8 4 2 1. */
program collatz {
    declare n enddeclare
    function next {
        if (n / 2 * 2 = n) return (n / 2) else return (3 * n + 1)
    }

    n := 6;
    do {
        print(n);
        if (n = 1) exit;
        n := next
    } while (n > 0)
}
