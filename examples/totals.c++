/* The four loops of case++. Input: 5. Output: 15 1 6 8. */
program totals {
    declare n, i, sum;

    function gcd(in a, in b) {
        whilecase
            when a > b: a := a - b
            when b > a: b := b - a
            default: return a
    }

    input n;
    sum := 0;
    forcase i = 9
        when i <= n: sum := sum + i;
    print sum;
    print gcd(in sum, in 4);

    incase
        when sum > 9: sum := sum - 9;
    print sum;

    untilcase
        when sum < 8: sum := sum + 1
    until sum >= 8;
    print sum
}
