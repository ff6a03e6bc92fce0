//! All that an action may call: the builder's methods, and the tree's constructors.
//!
//! This is a part of the format of grammar files, so nothing here may go or change its meaning.

use std::sync::LazyLock;

use super::types::Type;
use super::values::{Native, Value, append, items};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::builder::Builder;
use crate::syntax::extension::Extension;

pub struct Function {
    /// As in `b.name`, `Mode::In` or `Arm`.
    pub name: &'static str,
    pub parameters: Vec<(&'static str, Type)>,
    pub result: Type,
    /// Whether it is written with `{ field: value }`.
    pub is_struct: bool,
    pub run: for<'s> fn(&mut Builder<'s>, Vec<Value<'s>>) -> Value<'s>,
}

pub static LIBRARY: LazyLock<Vec<Function>> = LazyLock::new(|| {
    [builder_methods(), list_methods(), constructors(), option_and_result()]
        .into_iter()
        .flatten()
        .collect()
});

/// Grammars import the variants of these enums, so the enum's name may be left out.
const IMPORTED: [&str; 6] =
    ["Operator", "Relation", "StatementKind", "SubprogramKind", "Extension", "Option"];

pub fn find(name: &str) -> Option<&'static Function> {
    LIBRARY.iter().find(|function| function.name == name || function.short_name() == name)
}

impl Function {
    /// As an action writes it.
    pub fn short_name(&self) -> &'static str {
        match self.name.split_once("::") {
            Some((owner, variant)) if IMPORTED.contains(&owner) => variant,
            _ => self.name,
        }
    }
}

/// A `Function` from a Rust closure. Its types come from the closure's, so the two cannot disagree.
macro_rules! function {
    ($name:expr, |$b:ident $(, $parameter:ident: $type:ty)*| -> $result:ty { $body:expr }) => {
        Function {
            name: $name,
            parameters: vec![$((stringify!($parameter), <$type>::type_of())),*],
            result: <$result>::type_of(),
            is_struct: false,
            #[allow(unused, reason = "a constant needs no builder and no arguments")]
            run: |$b, arguments| {
                let mut arguments = arguments.into_iter();
                $(let $parameter = <$type>::from_value(arguments.next().expect("it was checked"), $b);)*
                let result: $result = $body;
                result.into_value()
            },
        }
    };
}

macro_rules! methods {
    ($($method:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {
        vec![$(function!(
            concat!("b.", stringify!($method)),
            |b $(, $parameter: $type)*| -> $result { b.$method($($parameter),*) }
        )),*]
    };
}

macro_rules! variants {
    ($enum:ident: $($variant:ident $(($($parameter:ident: $type:ty),*))?),* $(,)?) => {
        vec![$(function!(
            concat!(stringify!($enum), "::", stringify!($variant)),
            |b $($(, $parameter: $type)*)?| -> $enum { $enum::$variant $(($($parameter),*))? }
        )),*]
    };
}

macro_rules! structs {
    ($($struct:ident { $($field:ident: $type:ty),* $(,)? })*) => {
        vec![$(Function {
            is_struct: true,
            ..function!(stringify!($struct), |b $(, $field: $type)*| -> $struct { $struct { $($field),* } })
        }),*]
    };
}

fn builder_methods() -> Vec<Function> {
    methods! {
        name(token: &str) -> NameId;
        constant(sign: Option<(Operator, &str)>, digits: &str) -> Expression;
        at_least(least: i32, constant: Expression) -> Expression;
        number(place: Span, value: i32) -> Expression;
        variable(name: NameId) -> Expression;
        variable_or_call(name: NameId) -> Expression;
        call(callee: NameId, actuals: List<Actual>) -> Expression;
        parentheses(open: &str, inner: Expression, close: &str) -> Expression;
        signed(sign: (Operator, &str), operand: Expression) -> Expression;
        binary(left: Expression, operator: (Operator, &str), right: Expression) -> Expression;

        compare(left: Expression, how: Relation, right: Expression) -> ConditionId;
        truth(place: Span, holds: bool) -> ConditionId;
        not(inner: ConditionId) -> ConditionId;
        and(left: ConditionId, right: ConditionId) -> ConditionId;
        or(left: ConditionId, right: ConditionId) -> ConditionId;
        brackets(open: &str, inner: ConditionId) -> ConditionId;

        statement(start: Span, kind: StatementKind) -> StatementId;
        braces(start: Span, statements: List<StatementId>) -> StatementId;
        sequence(start: Span, statements: Vec<StatementId>) -> StatementId;
        group(brace: &str, statements: List<StatementId>) -> StatementId;
        nothing(place: Span) -> StatementId;
        every_arm(start: Span, arms: List<Arm>) -> StatementId;
        for_loop(start: Span, parts: ForLoop) -> StatementId;
        call_statement(start: Span, callee: NameId, actuals: List<Actual>) -> StatementId;

        block(opener: Span, variables: List<NameId>, subprograms: List<SubprogramId>, statements: List<StatementId>) -> BlockId;
        block_2021(start: usize, variables: List<NameId>, subprograms: List<SubprogramId>, body: StatementId) -> BlockId;
        block_2022(brace: &str, variables: List<NameId>, subprograms: List<SubprogramId>, statements: List<StatementId>) -> BlockId;
        subprogram(kind: (SubprogramKind, &str), name: NameId, formals: List<Formal>, block: BlockId) -> SubprogramId;
        with_named_result(function: SubprogramId) -> SubprogramId;
        formals(names: List<NameId>, ins: List<NameId>, inouts: List<NameId>) -> List<Formal>;

        extension(extension: Extension, place: Span, node: Value) -> Value;
    }
}

/// These take lists of any kind of node.
fn list_methods() -> Vec<Function> {
    let list = || Type::List(Box::new(Type::Any));
    vec![
        Function { result: list(), ..function!("List::EMPTY", |b| -> Value { Value::EMPTY_LIST }) },
        Function {
            parameters: vec![("list", list()), ("item", Type::Any)],
            result: list(),
            ..function!("b.append", |b, list: Value, item: Value| -> Value {
                append(b, list, item)
            })
        },
        Function {
            parameters: vec![("first", list()), ("second", list())],
            result: list(),
            ..function!("b.concat", |b, first: Value, second: Value| -> Value {
                concat(b, first, second)
            })
        },
        Function {
            parameters: vec![("items", Type::Array(Box::new(Type::Any)))],
            result: list(),
            ..function!("b.list", |b, items: Value| -> Value {
                concat(b, Value::EMPTY_LIST, items)
            })
        },
    ]
}

fn concat<'s>(b: &mut Builder<'s>, mut list: Value<'s>, more: Value<'s>) -> Value<'s> {
    for item in items(b, more) {
        list = append(b, list, item);
    }
    list
}

fn constructors() -> Vec<Function> {
    let groups = [
        variants!(Operator: Add, Subtract, Multiply, Divide),
        variants!(Relation: Equal, NotEqual, Less, Greater, AtMost, AtLeast),
        variants!(SubprogramKind: Function, Procedure),
        variants!(Mode: In, Inout, Copy),
        variants!(Actual: In(value: Expression), Inout(name: NameId), Copy(name: NameId)),
        variants!(Extension:
            SemicolonBetweenSubprograms, TrailingSemicolon, GroupAsStatement, DefaultInIncase,
            SignAfterOperator, EmptyParentheses,
        ),
        variants!(StatementKind:
            Sequence(statements: List<StatementId>),
            Assign(name: NameId, value: Expression),
            If(condition: ConditionId, body: StatementId, otherwise: Option<StatementId>),
            While(condition: ConditionId, body: StatementId),
            DoWhile(body: StatementId, condition: ConditionId),
            Exit,
            Switchcase(arms: List<Arm>, default: StatementId),
            Forcase(arms: List<Arm>, default: Option<StatementId>),
            Incase(arms: List<Arm>, default: Option<StatementId>),
            Return(value: Expression),
            Print(value: Expression),
            Input(name: NameId),
        ),
        structs! {
            Program { name: NameId, block: BlockId }
            Formal { mode: Mode, name: NameId }
            Arm { condition: ConditionId, body: StatementId }
            ForLoop {
                variable: NameId, first: Expression, last: Expression, step: Expression,
                body: StatementId, includes_last: bool, protects_variable: bool,
            }
        },
    ];
    groups.into_iter().flatten().collect()
}

fn option_and_result() -> Vec<Function> {
    let outcome = || Type::Outcome(Box::new(Type::Any));
    vec![
        function!("Option::None", |b| -> Option<Value> { None }),
        function!("Option::Some", |b, value: Value| -> Option<Value> { Some(value) }),
        Function { result: outcome(), ..function!("Ok", |b, node: Value| -> Value { node }) },
        Function {
            parameters: vec![("error", Type::Error)],
            result: outcome(),
            ..function!("Err", |b, error: Value| -> Value { error })
        },
        Function {
            is_struct: true,
            result: Type::Error,
            ..function!("ParseError::User", |b, error: &str| -> Value { Value::Refusal(error) })
        },
    ]
}
