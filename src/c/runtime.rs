//! The helpers that a C program may need. Each is written out only if it is used.

use crate::syntax::ast::Operator;

pub const FAIL: &str = r#"
static void fail(long line, const char *message)
{
    fflush(stdout);
    fprintf(stderr, "%s:%ld: error: %s\n", SOURCE, line, message);
    exit(3);
}
"#;

/// The rules of `console/input.rs`, except that it reads no UTF-16.
pub const INPUT: &str = r#"
static int32_t input(long line)
{
    int64_t value = 0;
    int c, negative, digits = 0;
    fflush(stdout);
    /* The second test skips a UTF-8 byte order mark. */
    do c = getchar(); while (isspace(c) || (c == 0xEF && getchar() == 0xBB && getchar() == 0xBF));
    if (c == EOF) fail(line, "`input` needs an integer, but the input has ended");
    negative = c == '-';
    if (c == '-' || c == '+') c = getchar();
    for (; isdigit(c) && value <= INT32_MAX; c = getchar(), digits = 1) value = value * 10 + (c - '0');
    if (negative) value = -value;
    if (!digits || !(c == EOF || isspace(c)) || value < INT32_MIN || value > INT32_MAX)
        fail(line, "`input` needs a 32-bit integer, but read something else");
    return (int32_t)value;
}
"#;

pub const WRAP: &str = "
/* Signed overflow is undefined in C, so arithmetic is done in 64 bits and then wrapped. */
static int32_t wrap(int64_t value)
{
    uint32_t low = (uint32_t)value;
    return low <= INT32_MAX ? (int32_t)low : (int32_t)(low - 0x80000000u) + INT32_MIN;
}
";

pub const DIVISOR: &str = r#"
static int32_t divisor(int32_t value, long line)
{
    if (value == 0) fail(line, "division by zero");
    return value;
}
"#;

pub const RECURSION: &str = r#"
/* A recursion with no end is the source program's affair, and cimple warns about it there. */
#if defined(__clang__) || __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#endif
"#;

pub fn operator(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
    }
}
