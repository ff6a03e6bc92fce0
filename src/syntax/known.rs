//! The names in a grammar file that the Rust code knows. The build script reads this file too,
//! and warns when a name that the code relies on is gone.

macro_rules! kinds {
    ($($kind:ident = $name:literal,)*) => {
        /// A token that error messages or the parser know by name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            /// The end of the file.
            End,
            /// A character that starts no token.
            Stray,
            /// A token that was added to the grammar, or one that no rule uses any more.
            Other,
            $($kind,)*
        }

        impl Kind {
            /// Each with its name in a grammar file, where a literal has quotes round it.
            pub const ALL: &[(Kind, &str)] = &[$((Self::$kind, $name),)*];
        }
    };
}

kinds! {
    Name = "ID", Integer = "INTEGER", OpenComment = "OPEN_COMMENT", Mistake = "MISTAKE",

    Program = "program", Declare = "declare", Enddeclare = "enddeclare",
    Function = "function", Procedure = "procedure", In = "in", Inout = "inout", Copy = "copy",
    If = "if", Else = "else", While = "while", Do = "do", Exit = "exit",
    Switchcase = "switchcase", Forcase = "forcase", Incase = "incase",
    Case = "case", When = "when", Default = "default",
    Call = "call", Return = "return", Input = "input", Print = "print",
    Not = "not", And = "and", Or = "or",

    Plus = "+", Minus = "-", Times = "*", Divide = "/", Assign = ":=",
    Equal = "=", NotEqual = "<>", Less = "<", Greater = ">", AtMost = "<=", AtLeast = ">=",
    Comma = ",", Semicolon = ";", Dot = ".",
    LeftParenthesis = "(", RightParenthesis = ")", LeftBracket = "[", RightBracket = "]",
    LeftBrace = "{", RightBrace = "}",
}

/// A nonterminal that the Rust code knows by name. The copies of a macro all count as the macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Block,
    Declare,
    Subprogram,
    Formal,
    Actual,
    Separated,
    Item,
    Body,
    Statement,
    Condition,
    Relation,
    Expression,
    AddOperator,
    MulOperator,
}
