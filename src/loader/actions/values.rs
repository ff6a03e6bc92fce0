//! The values in actions, and their conversions to and from the builder's own types.

use std::rc::Rc;

use super::types::Type;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::builder::{Builder, Place};
use crate::syntax::extension::Extension;

#[derive(Clone)]
pub enum Value<'s> {
    Token(&'s str),
    Offset(usize),
    Number(i32),
    Truth(bool),
    /// With the number of nodes that a visitor would meet in it.
    Node(Node, usize),
    /// The parts of a tuple, the items of an array, or the one or no item of an `Option`.
    Several(Rc<Vec<Value<'s>>>),
    /// `Err(...)`, with its message. `Ok(x)` is just `x`.
    Refusal(&'s str),
}

/// A Rust type that has a `Value`.
pub trait Native<'s>: Sized {
    fn type_of() -> Type;
    fn into_value(self) -> Value<'s>;
    /// The value is of the right type, since the actions have been checked.
    fn from_value(value: Value<'s>, builder: &Builder<'s>) -> Self;
}

fn mistyped() -> ! {
    unreachable!("the types of the actions have been checked")
}

macro_rules! native {
    ($rust:ty, $type:expr, |$value:ident| $into:expr, $($from:pat => $result:expr),*) => {
        impl<'s> Native<'s> for $rust {
            fn type_of() -> Type { $type }
            fn into_value(self) -> Value<'s> { let $value = self; $into }
            fn from_value(value: Value<'s>, _: &Builder<'s>) -> Self {
                match value { $($from => $result,)* _ => mistyped() }
            }
        }
    };
}

native!(&'s str, Type::Token, |text| Value::Token(text), Value::Token(text) => text);
native!(usize, Type::Offset, |offset| Value::Offset(offset), Value::Offset(offset) => offset);
native!(i32, Type::Number, |number| Value::Number(number), Value::Number(number) => number);
native!(bool, Type::Truth, |truth| Value::Truth(truth), Value::Truth(truth) => truth);

/// Each line has a kind of node, its Rust type, its name in messages, and the kind of a list of them.
macro_rules! nodes {
    ($($kind:ident($rust:ident) $words:literal $(, $list:ident)?;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum NodeKind { $($kind,)* }

        #[derive(Clone, Copy)]
        pub enum Node { $($kind($rust), $($list(List<$rust>),)?)* EmptyList }

        impl NodeKind {
            pub fn named(rust: &str) -> Option<Self> {
                match rust { $(stringify!($rust) => Some(Self::$kind),)* _ => None }
            }

            pub fn words(self) -> &'static str {
                match self { $(Self::$kind => $words,)* }
            }

            pub fn can_be_listed(self) -> bool {
                match self { $(Self::$kind => !stringify!($($list)?).is_empty(),)* }
            }
        }

        $(
            native!($rust, Type::Node(NodeKind::$kind), |node| Value::Node(Node::$kind(node), 1),
                Value::Node(Node::$kind(node), _) => node);
            $(native!(List<$rust>, Type::List(Box::new($rust::type_of())), |list| Value::Node(Node::$list(list), 1),
                Value::Node(Node::$list(list), _) => list, Value::Node(Node::EmptyList, _) => List::EMPTY);)?
        )*

        pub fn append<'s>(b: &mut Builder<'s>, list: Value<'s>, item: Value<'s>) -> Value<'s> {
            match item {
                $($(Value::Node(Node::$kind(item), _) => {
                    let list = Native::from_value(list, b);
                    Value::Node(Node::$list(b.append(list, item)), 1)
                })?)*
                _ => mistyped(),
            }
        }

        /// The items of a list or of an array.
        pub fn items<'s>(b: &Builder<'s>, list: Value<'s>) -> Vec<Value<'s>> {
            match list {
                $($(Value::Node(Node::$list(list), _) => {
                    b.items(list).into_iter().map(Native::into_value).collect()
                })?)*
                Value::Node(Node::EmptyList, _) => Vec::new(),
                array => array.into_parts(),
            }
        }
    };
}

nodes! {
    Name(NameId) "a name", Names;
    Expression(Expression) "an expression", Expressions;
    Condition(ConditionId) "a condition", Conditions;
    Statement(StatementId) "a statement", Statements;
    Arm(Arm) "an arm", Arms;
    Actual(Actual) "an argument", Actuals;
    Formal(Formal) "a parameter", Formals;
    Subprogram(SubprogramId) "a subprogram", Subprograms;
    Block(BlockId) "a block";
    Program(Program) "a program";
    ForLoop(ForLoop) "the parts of a `ForLoop`";
    StatementKind(StatementKind) "a kind of statement, such as `Print(e)`";
    SubprogramKind(SubprogramKind) "`Function` or `Procedure`";
    Mode(Mode) "a mode, such as `Mode::In`";
    Operator(Operator) "an operator, such as `Add`";
    Relation(Relation) "a relation, such as `Less`";
    Extension(Extension) "an extension, such as `TrailingSemicolon`";
}

impl<'s> Value<'s> {
    pub const EMPTY_LIST: Self = Self::Node(Node::EmptyList, 0);

    pub fn of(parts: Vec<Self>) -> Self {
        Self::Several(Rc::new(parts))
    }

    pub fn into_parts(self) -> Vec<Self> {
        let Self::Several(parts) = self else { mistyped() };
        Rc::unwrap_or_clone(parts)
    }

    pub fn node_count(&self) -> usize {
        match self {
            Self::Node(_, count) => *count,
            Self::Several(parts) => {
                parts.iter().map(Self::node_count).fold(0, usize::saturating_add)
            }
            _ => 0,
        }
    }
}

/// A parameter that is `impl Place`.
impl<'s> Native<'s> for Span {
    fn type_of() -> Type {
        Type::Place
    }

    fn into_value(self) -> Value<'s> {
        Value::Offset(self.start as usize)
    }

    fn from_value(value: Value<'s>, b: &Builder<'s>) -> Self {
        match value {
            Value::Token(token) => token.span(b),
            Value::Offset(offset) => offset.span(b),
            Value::Node(Node::Name(name), _) => name.span(b),
            Value::Node(Node::Expression(expression), _) => expression.span(b),
            Value::Node(Node::Statement(statement), _) => statement.span(b),
            ends => <(Span, Span)>::from_value(ends, b).span(b),
        }
    }
}

/// A parameter that may be of any type.
impl<'s> Native<'s> for Value<'s> {
    fn type_of() -> Type {
        Type::Any
    }

    fn into_value(self) -> Self {
        self
    }

    fn from_value(value: Self, _: &Builder<'s>) -> Self {
        value
    }
}

impl<'s, A: Native<'s>, B: Native<'s>> Native<'s> for (A, B) {
    fn type_of() -> Type {
        Type::Tuple(vec![A::type_of(), B::type_of()])
    }

    fn into_value(self) -> Value<'s> {
        Value::of(vec![self.0.into_value(), self.1.into_value()])
    }

    fn from_value(value: Value<'s>, b: &Builder<'s>) -> Self {
        let Ok([first, second]) = <[Value; 2]>::try_from(value.into_parts()) else { mistyped() };
        (A::from_value(first, b), B::from_value(second, b))
    }
}

impl<'s, T: Native<'s>> Native<'s> for Option<T> {
    fn type_of() -> Type {
        Type::Option(Box::new(T::type_of()))
    }

    fn into_value(self) -> Value<'s> {
        Value::of(self.into_iter().map(T::into_value).collect())
    }

    fn from_value(value: Value<'s>, b: &Builder<'s>) -> Self {
        Some(T::from_value(value.into_parts().pop()?, b))
    }
}

impl<'s, T: Native<'s>> Native<'s> for Vec<T> {
    fn type_of() -> Type {
        Type::Array(Box::new(T::type_of()))
    }

    fn into_value(self) -> Value<'s> {
        Value::of(self.into_iter().map(T::into_value).collect())
    }

    fn from_value(value: Value<'s>, b: &Builder<'s>) -> Self {
        value.into_parts().into_iter().map(|item| T::from_value(item, b)).collect()
    }
}
