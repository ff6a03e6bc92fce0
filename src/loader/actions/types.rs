//! The types of the values in actions.

use std::fmt;

use super::values::NodeKind;

#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    /// `&str`: the text of a token.
    Token,
    /// `usize`: what `@L` and `@R` give.
    Offset,
    Number,
    Truth,
    Node(NodeKind),
    Tuple(Vec<Type>),
    Option(Box<Type>),
    List(Box<Type>),
    /// `[a, b]`, or the `Vec` of `X*`.
    Array(Box<Type>),
    /// The `Result` of an action that is written with `=>?`.
    Outcome(Box<Type>),
    /// `ParseError::User { ... }`
    Error,
    /// What is inside `None` or `List::EMPTY`. It fits any type.
    Unknown,
    /// Only of a parameter: anything that tells where it stands in the text.
    Place,
    /// Only in the library: any type, but the same throughout one call.
    Any,
}

impl Type {
    pub const UNIT: Self = Self::Tuple(Vec::new());

    /// `None` if it is not one of the tree's.
    pub fn read(written: &syn::Type) -> Option<Self> {
        match written {
            syn::Type::Paren(inner) => Self::read(&inner.elem),
            syn::Type::Reference(reference) => {
                let is_text =
                    matches!(&*reference.elem, syn::Type::Path(to) if to.path.is_ident("str"));
                is_text.then_some(Self::Token)
            }
            syn::Type::Tuple(tuple) => {
                Some(Self::Tuple(tuple.elems.iter().map(Self::read).collect::<Option<_>>()?))
            }
            syn::Type::Path(path) => Self::read_name(path.path.segments.last()?),
            _ => None,
        }
    }

    fn read_name(segment: &syn::PathSegment) -> Option<Self> {
        let name = segment.ident.to_string();
        let syn::PathArguments::AngleBracketed(arguments) = &segment.arguments else {
            return match &*name {
                "usize" => Some(Self::Offset),
                "i32" => Some(Self::Number),
                "bool" => Some(Self::Truth),
                _ => NodeKind::named(&name).map(Self::Node),
            };
        };
        let syn::GenericArgument::Type(inner) = arguments.args.first()? else { return None };
        if let ("Id", syn::Type::Path(node)) = (&*name, inner) {
            return NodeKind::named(&format!("{}Id", node.path.get_ident()?)).map(Self::Node);
        }
        let inner = Box::new(Self::read(inner)?);
        match &*name {
            "Option" => Some(Self::Option(inner)),
            "List" if inner.can_be_listed() => Some(Self::List(inner)),
            "Vec" => Some(Self::Array(inner)),
            "Result" => Some(Self::Outcome(inner)),
            _ => None,
        }
    }

    pub fn can_be_listed(&self) -> bool {
        matches!(self, Self::Unknown) || matches!(self, Self::Node(kind) if kind.can_be_listed())
    }

    /// Whether a value of the type `found` will do where this type is wanted. `any` is what `Any`
    /// stands for, as far as that is known yet.
    pub fn accepts(&self, found: &Self, any: &mut Self) -> bool {
        use NodeKind::{Expression, Name, Statement};
        match (self, found) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Any, _) if *any == Self::Unknown => {
                *any = found.clone();
                true
            }
            (Self::Any, _) => any.clone().accepts(found, any),
            (Self::Place, Self::Tuple(ends)) => {
                ends.len() == 2 && ends.iter().all(|end| self.accepts(end, any))
            }
            (
                Self::Place,
                Self::Token | Self::Offset | Self::Node(Name | Expression | Statement),
            ) => true,
            (Self::Tuple(wanted), Self::Tuple(found)) => {
                let mut pairs = wanted.iter().zip(found);
                wanted.len() == found.len()
                    && pairs.all(|(wanted, found)| wanted.accepts(found, any))
            }
            (Self::Option(wanted), Self::Option(found))
            | (Self::List(wanted), Self::List(found))
            | (Self::Array(wanted), Self::Array(found))
            | (Self::Outcome(wanted), Self::Outcome(found)) => wanted.accepts(found, any),
            _ => self == found,
        }
    }

    /// The same, for a type that has no `Any`.
    pub fn fits(&self, found: &Self) -> bool {
        self.accepts(found, &mut Self::Unknown)
    }

    /// The type with `any` in the place of `Any`.
    pub fn with(&self, any: &Self) -> Self {
        match self {
            Self::Any => any.clone(),
            Self::Option(inner) => Self::Option(Box::new(inner.with(any))),
            Self::List(inner) => Self::List(Box::new(inner.with(any))),
            Self::Array(inner) => Self::Array(Box::new(inner.with(any))),
            Self::Outcome(inner) => Self::Outcome(Box::new(inner.with(any))),
            _ => self.clone(),
        }
    }

    /// About how many parts a value of it has.
    pub fn size(&self) -> usize {
        const USUAL_ITEMS: usize = 4;
        match self {
            Self::Tuple(parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
            Self::Array(inner) => 1 + USUAL_ITEMS * inner.size(),
            Self::Option(inner) | Self::Outcome(inner) => 1 + inner.size(),
            _ => 1,
        }
    }
}

/// In plain words, as in "a list of items, each a name".
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token => f.write_str("a token"),
            Self::Offset => f.write_str("an offset"),
            Self::Number => f.write_str("a number"),
            Self::Truth => f.write_str("`true` or `false`"),
            Self::Node(kind) => f.write_str(kind.words()),
            Self::Tuple(parts) if parts.is_empty() => f.write_str("nothing"),
            Self::Tuple(parts) => {
                let parts: Vec<String> = parts.iter().map(Self::to_string).collect();
                write!(f, "a tuple of ({})", parts.join(", "))
            }
            Self::Option(inner) => write!(f, "`None` or `Some` of {inner}"),
            Self::List(inner) if **inner == Self::Unknown => f.write_str("a list"),
            Self::List(inner) => write!(f, "a list of items, each {inner}"),
            Self::Array(inner) => write!(f, "items in `[ ]`, each {inner}"),
            Self::Outcome(inner) => write!(f, "`Err` or `Ok` of {inner}"),
            Self::Error => f.write_str("`ParseError::User { error }`"),
            Self::Unknown | Self::Any => f.write_str("a node"),
            Self::Place => f.write_str("a place, such as a token"),
        }
    }
}
