//! Fast text output, for listings of millions of lines, where `write!` would take most of the time.
//!
//! Use it as you would `write!`: `put!(text, "li {}, {}\n", register, value)`. Only `{}` is special
//! in the format, and each value must be a [`Piece`].

mod buffer;
mod format;
mod word;

pub use buffer::Text;
pub use format::split_format;
pub use word::Word;

/// A value that [`put!`] can write. It does the job of `Display`.
pub trait Piece {
    fn put_in(self, text: &mut Text);

    fn to_text(self) -> String
    where
        Self: Sized,
    {
        let mut text = Text::default();
        self.put_in(&mut text);
        text.take()
    }
}

/// Adds to a `&mut Text`. The format is cut at each `{}` while the compiler is being built.
macro_rules! put {
    ($text:expr, $format:literal $(, $value:expr)* $(,)?) => {{
        const COUNT: usize = [$format $(, stringify!($value))*].len();
        const PARTS: [&str; COUNT] = $crate::text::split_format($format);
        let text: &mut $crate::text::Text = $text;
        let index = 0;
        text.push_str(PARTS[index]);
        $(
            $crate::text::Piece::put_in($value, text);
            let index = index + 1;
            text.push_str(PARTS[index]);
        )*
    }};
}
pub(crate) use put;

impl Piece for &str {
    #[inline(always)]
    fn put_in(self, text: &mut Text) {
        text.push_str(self);
    }
}

impl Piece for String {
    fn put_in(self, text: &mut Text) {
        text.push_str(&self);
    }
}

impl Piece for u32 {
    #[inline]
    fn put_in(self, text: &mut Text) {
        word::put_number(self, text);
    }
}

impl Piece for i32 {
    #[inline]
    fn put_in(self, text: &mut Text) {
        if self < 0 {
            text.push_str("-");
        }
        self.unsigned_abs().put_in(text);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_writes_what_format_would() {
        let mut text = Text::default();
        let mut expected = String::new();
        for number in (-1100..1100).chain([100_007, 1_000_000, i32::MIN, i32::MAX]) {
            let padding = "x".repeat(number.unsigned_abs() as usize % 2000);
            put!(&mut text, "{ {}{}{} }", number, Word::new(", "), padding.as_str());
            expected += &format!("{{ {number}, {padding} }}");
        }
        assert!(text.take() == expected);
    }
}
