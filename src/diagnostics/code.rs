//! The stable codes. Scripts rely on them: add new ones, but never rename or reuse one.

/// How a code counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Error,
    /// Not in the course's language: a warning, and an error under `--std`.
    Extension,
    Warning,
}

macro_rules! codes {
    ($($class:ident { $($code:ident = $name:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($($code,)*)* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Code] = &[$($(Self::$code,)*)*];

            pub fn name(self) -> &'static str {
                match self { $($(Self::$code => $name,)*)* }
            }

            pub fn class(self) -> Class {
                match self { $($(Self::$code => Class::$class,)*)* }
            }
        }
    };
}

codes! {
    Error {
        StrayCharacter = "stray-character",
        BadName = "bad-name",
        NameTooLong = "name-too-long",
        ConstantTooLarge = "constant-too-large",
        UnclosedComment = "unclosed-comment",
        ForeignComment = "foreign-comment",
        ForeignOperator = "foreign-operator",
        ForeignSyntax = "foreign-syntax",
        UnexpectedToken = "unexpected-token",
        MissingSemicolon = "missing-semicolon",
        ExtraSemicolon = "extra-semicolon",
        MissingDot = "missing-dot",
        TextAfterEnd = "text-after-end",
        UnclosedBracket = "unclosed-bracket",
        UnopenedBracket = "unopened-bracket",
        WrongEquals = "wrong-equals",
        ConditionBrackets = "condition-brackets",
        MissingParentheses = "missing-parentheses",
        MissingMode = "missing-mode",
        MissingKeyword = "missing-keyword",
        MisspeltKeyword = "misspelt-keyword",
        KeywordAsName = "keyword-as-name",
        LateDeclaration = "late-declaration",
        WrongEdition = "wrong-edition",
        WrongLanguage = "wrong-language",
        TooDeep = "too-deep",
        UndeclaredName = "undeclared-name",
        DeclaredLater = "declared-later",
        DeclaredTwice = "declared-twice",
        NotAVariable = "not-a-variable",
        NotASubprogram = "not-a-subprogram",
        ProcedureAsValue = "procedure-as-value",
        ArgumentCount = "argument-count",
        ArgumentMode = "argument-mode",
        MisplacedReturn = "misplaced-return",
        MisplacedExit = "misplaced-exit",
        LoopVariableChanged = "loop-variable-changed",
        DivisionByZero = "division-by-zero",
        StackOverflow = "stack-overflow",
        StepLimit = "step-limit",
        BadInput = "bad-input",
        AddedRule = "added-rule",

        // In a grammar.
        BadGrammar = "bad-grammar",
        GrammarConflict = "grammar-conflict",
        BadAction = "bad-action",
        GrammarTooLarge = "grammar-too-large",

        // In assembly.
        BadToken = "bad-token",
        UnknownInstruction = "unknown-instruction",
        UnknownRegister = "unknown-register",
        BadOperands = "bad-operands",
        OutOfRange = "out-of-range",
        BadLabel = "bad-label",
        UndefinedLabel = "undefined-label",
        DuplicateLabel = "duplicate-label",
        BadDirective = "bad-directive",
        NotSupported = "not-supported",
        BadAddress = "bad-address",
        UnalignedAddress = "unaligned-address",
        BadJump = "bad-jump",
        Overflow = "arithmetic-overflow",
        Trap = "trap",
        UnknownService = "unknown-service",

        // In a listing of quads.
        UnreadableQuad = "unreadable-quad",
        BadBlock = "bad-block",
        JumpToNowhere = "jump-to-nowhere",
        NotInScope = "not-in-scope",
        WrongParameters = "wrong-parameters",
        UnsetTemporary = "unset-temporary",
    }
    Extension {
        OmittedSemicolon = "omitted-semicolon",
        SubprogramSemicolon = "subprogram-semicolon",
        TrailingSemicolon = "trailing-semicolon",
        GroupAsStatement = "group-as-statement",
        DefaultInIncase = "default-in-incase",
        SignedConstant = "signed-constant",
        EmptyParentheses = "empty-parentheses",
        PastedCharacter = "pasted-character",
        DroppedResult = "dropped-result",
        NoReturn = "no-return",
    }
    Warning {
        ConstantWraps = "constant-wraps",
        UnsetVariable = "unset-variable",
        UnusedVariable = "unused-variable",
        MissingReturn = "missing-return",
        EmptyBody = "empty-body",
        Unreachable = "unreachable-code",
        ZeroDivisor = "zero-divisor",
        EndlessRecursion = "endless-recursion",
        EndlessLoop = "endless-loop",
        MisleadingIndentation = "misleading-indentation",
        LostAssignment = "lost-assignment",
        UnusedSubprogram = "unused-subprogram",
        TooBigForSpim = "too-big-for-spim",
        IgnoredLine = "ignored-line",
        WillNotAssemble = "will-not-assemble",

        // While assembly runs.
        UnsetValue = "unset-value",
        UnsetAddress = "unset-address",
        WrongReturn = "wrong-return",
        UnbalancedStack = "unbalanced-stack",

        // In a grammar.
        MissingName = "missing-name",
        NestedCall = "nested-call",
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_code_has_a_section_in_the_manual() {
        let sections: Vec<_> =
            crate::diagnostics::manual::sections().map(|(name, _)| name).collect();
        let codes: Vec<_> = super::Code::ALL.iter().map(|code| code.name()).collect();
        assert_eq!(sections, codes);
    }
}
