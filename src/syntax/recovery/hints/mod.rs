//! The mistakes that people make, one function each.
//!
//! A hint looks at the tokens round an error, and proposes a repair with a message. It need not be
//! sure: each repair is tried on the parser, the one that gets furthest wins, and the earlier hint
//! wins a tie. A hint is dropped if it speaks of a token that the grammar no longer has.

mod assignments;
pub mod brackets;
mod calls;
mod cases;
mod conditions;
mod declarations;
mod ends;
pub mod habits;
mod keywords;
mod semicolons;

use super::repair::Repair;
use super::site::Site;
use crate::diagnostics::Diagnostic;

pub type Hint = fn(&Site) -> Option<Advice>;

pub struct Advice {
    pub diagnostic: Diagnostic,
    pub repair: Repair,
}

fn advise(diagnostic: Diagnostic, repair: Repair) -> Option<Advice> {
    Some(Advice { diagnostic, repair })
}

/// Forms from other languages, and from the notation of the course's grammar.
pub const HABITS: &[Hint] = &[
    ends::text_after_program_name,
    habits::type_before_name,
    habits::foreign_word,
    habits::colon,
    habits::for_loop,
    habits::loop_with_test_last,
    habits::jump_statement,
    habits::input_as_value,
    habits::several_values,
    habits::array,
    habits::fraction,
    declarations::constant,
    declarations::initial_value,
    calls::missing_parentheses,
    calls::value_for_inout,
    calls::return_without_value,
    cases::value_to_switch_on,
    cases::braces_round_arms,
    cases::default_in_strange,
    conditions::several_parentheses,
    conditions::truth_value,
    semicolons::after_heading,
];

pub const SLIPS: &[Hint] = &[
    ends::empty_file,
    ends::missing_heading,
    ends::missing_dot,
    ends::missing_main_block,
    ends::text_after_end,
    assignments::equals_for_assignment,
    assignments::assignment_for_equals,
    assignments::shorthand,
    assignments::shorthand_before_name,
    assignments::chained,
    |site| keywords::misspelt(site, 0),
    |site| keywords::misspelt(site, -1),
    keywords::doubled,
    keywords::input_in_strange,
    calls::missing_call,
    calls::call_in_expression,
    calls::missing_modes,
    calls::missing_comma,
    conditions::round_brackets,
    conditions::not_without_brackets,
    conditions::chained_comparison,
    conditions::bare_value,
    conditions::comparison_as_value,
    conditions::sign_after_operator,
    semicolons::before_continuation,
    semicolons::between_arms,
    semicolons::after_subprogram,
    declarations::missing_enddeclare,
    declarations::missing_comma,
    declarations::late_declare,
    declarations::late_subprogram,
    declarations::subprogram_after_main_statement,
    brackets::copied_from_grammar,
    semicolons::missing,
    cases::arm_with_several_statements,
    cases::missing_default,
    brackets::unclosed_bracket,
    brackets::unclosed_brace,
    brackets::missing_parentheses,
    |site| keywords::used_as_name(site, 0),
    |site| keywords::used_as_name(site, -1),
    keywords::else_without_if,
];
