//! Adds one function to the code that LALRPOP has written.

use crate::lalrpop_output::generated_code::GeneratedCode;

/// The code, with a function that hands its actions to our own parser. That function must be
/// inside the parser's module, since the type that holds the actions is private to it.
pub fn add_to(code: &GeneratedCode) -> String {
    let prefix = &code.prefix;
    let module = format!("{prefix}parse{prefix}{}", code.start_symbol);
    let heading = format!("mod {module} {{");
    let entry_point = format!(
            "{heading}
    use crate::syntax::{{grammar, lexer, parse_stack, parser}};

    impl<'input> parse_stack::Generated<'input> for {prefix}StateMachine<'input, '_> {{}}

    pub fn start_parser<'input>(
        b: &mut Builder<'input>,
        input: &'input str,
        grammar: &grammar::Grammar,
        tokens: crate::parallel::Ahead<lexer::Token>,
    ) -> Result<parser::Parsed, parser::ParseFailure> {{
        let generated = {prefix}StateMachine {{ b, input, {prefix}phantom: Default::default() }};
        parser::parse(parse_stack::ParseStack::new(generated, grammar.lexer, input), grammar, input, tokens)
    }}"
    );
    let text = code.text.replacen(&heading, &entry_point, 1);
    format!("{text}\npub use {module}::start_parser;\n")
}
