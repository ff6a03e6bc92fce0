//! Checks the names and the types in one action, and turns it into a `Term`.

use std::ops::Range;

use syn::spanned::Spanned;
use syn::{Expr, Lit, Pat, Stmt};

use super::library::{self, Function, LIBRARY};
use super::types::Type;
use super::{Action, Pattern, Term, faults};
use crate::diagnostics::Diagnostic;

/// This bounds how deep an action can nest. The longest in the guide has a tenth of it.
const MOST_BYTES: usize = 5000;

/// A few `let`s could otherwise make a tuple of millions of parts.
const LARGEST_TYPE: usize = 100;

pub struct Fault {
    /// Bytes of the action's body. `None` for a fault in a rule's type.
    pub place: Option<Range<usize>>,
    pub said: Diagnostic,
}

type Checked<T> = Result<T, Box<Fault>>;

fn fault<T>(at: &impl Spanned, said: Diagnostic) -> Checked<T> {
    // The body was parsed with a `{` before it.
    let Range { start, end } = at.span().byte_range();
    Err(Box::new(Fault { place: Some(start.saturating_sub(1)..end.saturating_sub(1)), said }))
}

struct Checker<'a> {
    has_builder: bool,
    /// The type of each variable, by its number.
    types: Vec<Type>,
    /// The names that are in scope, the latest last.
    scope: Vec<(String, usize)>,
    /// How many calls of the builder the current expression is inside.
    open_calls: usize,
    warnings: &'a mut Vec<Fault>,
}

/// `signature` starts after the function's name. A faulty action is never run.
pub fn action(signature: &str, body: &str, has_builder: bool, faults: &mut Vec<Fault>) -> Action {
    let mut checker = Checker {
        has_builder,
        types: Vec::new(),
        scope: Vec::new(),
        open_calls: 0,
        warnings: faults,
    };
    checker.action(signature, body).unwrap_or_else(|fault| {
        faults.push(*fault);
        Action::Push
    })
}

fn read_type(written: &syn::Type) -> Checked<Type> {
    match Type::read(written) {
        Some(read) if read.size() <= LARGEST_TYPE => Ok(read),
        _ => {
            let said = faults::unknown_type(&written.span().source_text().unwrap_or_default());
            Err(Box::new(Fault { place: None, said }))
        }
    }
}

fn parse<T: syn::parse::Parse>(text: &str) -> Checked<T> {
    if text.len() > MOST_BYTES {
        return Err(Box::new(Fault { place: Some(0..0), said: faults::too_long() }));
    }
    syn::parse_str(text).or_else(|error| fault(&error.span(), faults::not_rust(&error.to_string())))
}

impl Checker<'_> {
    fn action(&mut self, signature: &str, body: &str) -> Checked<Action> {
        let signature: syn::Signature = parse(&format!("fn action{signature}"))?;
        let mut parameters = Vec::new();
        for input in &signature.inputs {
            // A symbol comes as `(_, name, _): (usize, Type, usize)`, between its start and its end.
            if let syn::FnArg::Typed(typed) = input
                && let (Pat::Tuple(names), syn::Type::Tuple(types)) = (&*typed.pat, &*typed.ty)
                && let (Some(name), Some(written)) = (names.elems.get(1), types.elems.get(1))
            {
                parameters.push(self.pattern(name, &read_type(written)?)?);
            }
        }
        let wanted = match &signature.output {
            syn::ReturnType::Type(_, written) => read_type(written)?,
            syn::ReturnType::Default => Type::UNIT,
        };

        let block: syn::Block = parse(&format!("{{{body}\n}}"))?;
        let (body, found) = self.block(&block)?;
        if !wanted.fits(&found) {
            return fault(&last_expression(&block), faults::wrong_result(&wanted, &found));
        }
        Ok(Action::Written { parameters, body, variable_count: self.types.len() })
    }

    fn pattern(&mut self, written: &Pat, found: &Type) -> Checked<Pattern> {
        match (written, found) {
            (Pat::Wild(_), _) => Ok(Pattern::Ignore),
            (Pat::Ident(name), _) if name.by_ref.is_none() && name.subpat.is_none() => {
                self.scope.push((name.ident.to_string(), self.types.len()));
                self.types.push(found.clone());
                Ok(Pattern::Variable(self.types.len() - 1))
            }
            (Pat::Tuple(tuple), Type::Tuple(parts)) if tuple.elems.len() == parts.len() => {
                let mut patterns = Vec::new();
                for (inner, part) in tuple.elems.iter().zip(parts) {
                    patterns.push(self.pattern(inner, part)?);
                }
                Ok(Pattern::Tuple(patterns))
            }
            (Pat::Tuple(tuple), _) => fault(written, faults::not_a_tuple(tuple.elems.len(), found)),
            (Pat::Type(typed), _) => match read_type(&typed.ty)? {
                wanted if wanted.fits(found) => self.pattern(&typed.pat, &wanted),
                wanted => fault(written, faults::wrong_type("this `let`", &wanted, found)),
            },
            _ => fault(written, faults::needs_cargo("this pattern")),
        }
    }

    fn block(&mut self, block: &syn::Block) -> Checked<(Term, Type)> {
        let outer_names = self.scope.len();
        let mut steps = Vec::new();
        let mut result = (Term::Tuple(Vec::new()), Type::UNIT);
        for (number, statement) in (1..).zip(&block.stmts) {
            match statement {
                Stmt::Local(syn::Local { pat, init: Some(init), .. }) if init.diverge.is_none() => {
                    let (term, found) = self.expression(&init.expr)?;
                    steps.push((self.pattern(pat, &found)?, term));
                }
                Stmt::Expr(last, None) if number == block.stmts.len() => {
                    result = self.expression(last)?;
                }
                Stmt::Expr(expression, _) => {
                    steps.push((Pattern::Ignore, self.expression(expression)?.0));
                }
                Stmt::Macro(_) => return fault(statement, faults::needs_cargo("a macro")),
                _ => return fault(statement, faults::needs_cargo("this statement")),
            }
        }
        self.scope.truncate(outer_names);
        Ok((Term::Block(steps, Box::new(result.0)), result.1))
    }

    fn expression(&mut self, expression: &Expr) -> Checked<(Term, Type)> {
        let (term, found) = match expression {
            Expr::Paren(inner) => self.expression(&inner.expr)?,
            Expr::Block(inner) => self.block(&inner.block)?,
            Expr::Lit(_) | Expr::Unary(_) if let Some(literal) = literal(expression) => literal,
            Expr::Path(path) => self.name(&path.path)?,
            Expr::Tuple(tuple) => self.tuple(tuple)?,
            Expr::Array(array) => self.array(array)?,
            Expr::Struct(fields) if fields.rest.is_none() => self.fields(fields)?,
            Expr::MethodCall(call) => self.method_call(call)?,
            Expr::Call(call) if let Expr::Path(path) = &*call.func => {
                let function = self.function(&path.path)?;
                self.call(function, call.args.iter().collect(), path)?
            }
            _ => return fault(expression, faults::needs_cargo(faults::words_for(expression))),
        };
        if found.size() > LARGEST_TYPE {
            return fault(expression, faults::needs_cargo("so large a tuple"));
        }
        Ok((term, found))
    }

    fn name(&mut self, path: &syn::Path) -> Checked<(Term, Type)> {
        if let Some(&(_, number)) = self.scope.iter().rfind(|(name, _)| path.is_ident(name)) {
            return Ok((Term::Variable(number), self.types[number].clone()));
        }
        self.call(self.function(path)?, Vec::new(), path)
    }

    /// The modules at the start of a path play no part.
    fn function(&self, path: &syn::Path) -> Checked<&'static Function> {
        let names: Vec<String> = path.segments.iter().map(|part| part.ident.to_string()).collect();
        let is_module = |name: &&String| name.starts_with(char::is_lowercase);
        let modules = names.iter().take(names.len() - 1).take_while(is_module).count();
        match library::find(&names[modules..].join("::")) {
            Some(function) => Ok(function),
            None if modules > 0 => {
                fault(path, faults::needs_cargo(&format!("`{}`", names.join("::"))))
            }
            None => {
                let mut known: Vec<&str> = LIBRARY.iter().map(Function::short_name).collect();
                known.extend(self.scope.iter().map(|(name, _)| name.as_str()));
                fault(path, faults::unknown_name(&names.join("::"), known.into_iter()))
            }
        }
    }

    fn tuple(&mut self, tuple: &syn::ExprTuple) -> Checked<(Term, Type)> {
        let mut terms = Vec::new();
        let mut types = Vec::new();
        for part in &tuple.elems {
            let (term, found) = self.expression(part)?;
            terms.push(term);
            types.push(found);
        }
        Ok((Term::Tuple(terms), Type::Tuple(types)))
    }

    fn array(&mut self, array: &syn::ExprArray) -> Checked<(Term, Type)> {
        let mut terms = Vec::new();
        let mut item_type = Type::Unknown;
        for item in &array.elems {
            let (term, found) = self.expression(item)?;
            if !Type::Any.accepts(&found, &mut item_type) {
                return fault(item, faults::wrong_type("this array", &item_type, &found));
            }
            terms.push(term);
        }
        Ok((Term::Array(terms), Type::Array(Box::new(item_type))))
    }

    fn fields(&mut self, written: &syn::ExprStruct) -> Checked<(Term, Type)> {
        let function = self.function(&written.path)?;
        let mut arguments = Vec::new();
        for (wanted, _) in &function.parameters {
            let is_it = |field: &&syn::FieldValue| matches!(&field.member, syn::Member::Named(name) if name == wanted);
            arguments.extend(written.fields.iter().find(is_it).map(|field| &field.expr));
        }
        let counts = [arguments.len(), written.fields.len()];
        if !function.is_struct || counts != [function.parameters.len(); 2] {
            return fault(&written.path, faults::wrong_form(function));
        }
        self.arguments(function, arguments, written)
    }

    fn method_call(&mut self, call: &syn::ExprMethodCall) -> Checked<(Term, Type)> {
        if !matches!(&*call.receiver, Expr::Path(receiver) if receiver.path.is_ident("b")) {
            self.expression(&call.receiver)?;
            return fault(&call.method, faults::needs_cargo("a method of anything but `b`"));
        }
        if !self.has_builder {
            return fault(&call.receiver, faults::no_builder());
        }
        let name = format!("b.{}", call.method);
        let Some(function) = library::find(&name) else {
            return fault(&call.method, faults::unknown_method(&name));
        };
        if self.open_calls > 0 {
            self.warnings
                .extend(fault::<()>(&call.method, faults::nested_call()).err().map(|fault| *fault));
        }
        self.open_calls += 1;
        let checked = self.call(function, call.args.iter().collect(), &call.method);
        self.open_calls -= 1;
        checked
    }

    fn call(
        &mut self,
        function: &'static Function,
        arguments: Vec<&Expr>,
        at: &impl Spanned,
    ) -> Checked<(Term, Type)> {
        if function.is_struct || arguments.len() != function.parameters.len() {
            return fault(at, faults::wrong_form(function));
        }
        self.arguments(function, arguments, at)
    }

    fn arguments(
        &mut self,
        function: &'static Function,
        arguments: Vec<&Expr>,
        at: &impl Spanned,
    ) -> Checked<(Term, Type)> {
        let mut any = Type::Unknown;
        let mut terms = Vec::new();
        for ((parameter, wanted), argument) in function.parameters.iter().zip(arguments) {
            let (term, found) = self.expression(argument)?;
            if !wanted.accepts(&found, &mut any) {
                let user = format!("the `{parameter}` of `{}`", function.short_name());
                return fault(argument, faults::wrong_type(&user, &wanted.with(&any), &found));
            }
            terms.push(term);
        }
        match function.result.with(&any) {
            Type::List(item) if !item.can_be_listed() => fault(at, faults::cannot_be_listed(&item)),
            result => Ok((Term::Call(function, terms), result)),
        }
    }
}

/// A string, a number of 32 bits, `true` or `false`.
fn literal(expression: &Expr) -> Option<(Term, Type)> {
    let (sign, expression) = match expression {
        Expr::Unary(syn::ExprUnary { op: syn::UnOp::Neg(_), expr, .. }) => ("-", &**expr),
        _ => ("", expression),
    };
    let Expr::Lit(syn::ExprLit { lit, .. }) = expression else { return None };
    match (sign, lit) {
        (_, Lit::Int(number)) => {
            let value = format!("{sign}{}", number.base10_digits()).parse().ok()?;
            Some((Term::Number(value), Type::Number))
        }
        ("", Lit::Str(text)) => Some((Term::Text(text.value().leak()), Type::Token)),
        ("", Lit::Bool(truth)) => Some((Term::Truth(truth.value), Type::Truth)),
        _ => None,
    }
}

/// Where the result of a block comes from.
fn last_expression(block: &syn::Block) -> proc_macro2::Span {
    match block.stmts.last() {
        Some(Stmt::Expr(Expr::Block(inner), None)) => last_expression(&inner.block),
        Some(last) => last.span(),
        None => block.span(),
    }
}
