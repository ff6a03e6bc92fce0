//! The language's meaning, straight from the tree that `show ast` prints. It shares nothing with
//! the compiler after the parser, so it catches a fault in scoping or in the quads too.

use std::cell::Cell;
use std::rc::Rc;

use cimple::{Language, SyntaxView};

/// What the program prints, and whether it then divides by zero.
pub fn evaluate(text: &str, language: Language, input: &str) -> (String, bool) {
    // It recurses as the program does.
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    std::thread::scope(|scope| {
        thread.spawn_scoped(scope, || run(text, language, input)).unwrap().join().unwrap()
    })
}

fn run(text: &str, language: Language, input: &str) -> (String, bool) {
    let listing = super::view(text, language, SyntaxView::Tree);
    let program = nodes(&mut listing.lines().peekable(), 0).remove(0);
    let mut machine = Machine { input: input.split_whitespace(), printed: String::new() };
    let stopped = machine.block(&program, Vec::new(), None).is_err();
    (machine.printed, stopped)
}

struct Node<'a> {
    kind: &'a str,
    name: &'a str,
    parts: Vec<Node<'a>>,
}

fn nodes<'a>(lines: &mut std::iter::Peekable<std::str::Lines<'a>>, depth: usize) -> Vec<Node<'a>> {
    let mut found = Vec::new();
    while let Some(line) = lines.next_if(|line| line.matches('│').count() == depth) {
        let label = line.trim_start_matches(['│', ' ']);
        let (kind, name) = label.split_once(' ').unwrap_or((label, ""));
        found.push(Node { kind, name, parts: nodes(lines, depth + 1) });
    }
    found
}

/// Also a value: a plain variable is its own cell, and so is read only when it is used.
type Variable = Rc<Cell<i32>>;

#[derive(Clone)]
enum Meaning<'a> {
    Variable(Variable),
    Subprogram(&'a Node<'a>),
}

/// One name, and all that were declared before it.
struct Binding<'a> {
    name: &'a str,
    meaning: Meaning<'a>,
    earlier: Scope<'a>,
}

type Scope<'a> = Option<Rc<Binding<'a>>>;

enum Jump {
    Return(i32),
    Exit,
    DivisionByZero,
}

struct Machine<'a> {
    input: std::str::SplitWhitespace<'a>,
    printed: String,
}

fn fresh(value: i32) -> Variable {
    Rc::new(Cell::new(value))
}

fn find<'a>(name: &str, scope: &Scope<'a>) -> Rc<Binding<'a>> {
    std::iter::successors(scope.clone(), |binding| binding.earlier.clone())
        .find(|binding| binding.name == name)
        .unwrap()
}

fn variable(name: &str, scope: &Scope) -> Variable {
    let Meaning::Variable(variable) = find(name, scope).meaning.clone() else {
        panic!("{name} is not a variable")
    };
    variable
}

impl<'a> Machine<'a> {
    fn block(
        &mut self,
        block: &'a Node,
        arguments: Vec<Variable>,
        mut scope: Scope<'a>,
    ) -> Result<i32, Jump> {
        let (mut arguments, (body, members)) =
            (arguments.into_iter(), block.parts.split_last().unwrap());
        for member in members {
            let meaning = match member.kind {
                "declare" => Meaning::Variable(fresh(0)),
                "function" | "procedure" => Meaning::Subprogram(member),
                _ => Meaning::Variable(arguments.next().unwrap()),
            };
            scope = Some(Rc::new(Binding { name: member.name, meaning, earlier: scope }));
        }
        match self.statement(body, &scope) {
            Err(Jump::Return(value)) => Ok(value),
            ended => ended.map(|()| 0),
        }
    }

    fn call(&mut self, name: &str, actuals: &'a [Node], scope: &Scope<'a>) -> Result<i32, Jump> {
        let callee = find(name, scope);
        let Meaning::Subprogram(block) = callee.meaning else {
            panic!("{name} is not a subprogram")
        };
        let mut given = Vec::new();
        for actual in actuals {
            given.push(if actual.kind == "in" {
                self.value(&actual.parts[0], scope)?
            } else {
                variable(actual.name, scope)
            });
        }
        let passed: Vec<Variable> = actuals
            .iter()
            .zip(&given)
            .map(
                |(actual, cell)| {
                    if actual.kind == "inout" { cell.clone() } else { fresh(cell.get()) }
                },
            )
            .collect();
        let result = self.block(block, passed.clone(), Some(callee))?;
        for index in (0..actuals.len()).filter(|&index| actuals[index].kind == "copy") {
            given[index].set(passed[index].get());
        }
        Ok(result)
    }

    fn statement(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<(), Jump> {
        let parts = &node.parts[..];
        match node.kind {
            "body" | "then" | "else" | "default" => {
                parts.iter().try_for_each(|part| self.statement(part, scope))?
            }
            "assign" => variable(node.name, scope).set(self.value(&parts[0], scope)?.get()),
            "input" => variable(node.name, scope).set(self.input.next().unwrap().parse().unwrap()),
            "print" => {
                let value = self.value(&parts[0], scope)?.get();
                self.printed += &format!("{value}\n");
            }
            "call" => _ = self.call(node.name, parts, scope)?,
            "return" => return Err(Jump::Return(self.value(&parts[0], scope)?.get())),
            "exit" => return Err(Jump::Exit),
            "if" => {
                if !self.arm(node, scope)? {
                    parts[2..].iter().try_for_each(|otherwise| self.statement(otherwise, scope))?;
                }
            }
            "while" | "do-while" => loop {
                let round = if node.kind == "while" {
                    self.arm(node, scope)
                } else {
                    self.statement(&parts[0], scope).and_then(|()| self.holds(&parts[1], scope))
                };
                if matches!(round, Err(Jump::Exit)) || !round? {
                    break;
                }
            },
            _ => self.cases(node, scope)?,
        }
        Ok(())
    }

    /// Runs the second part if the first holds.
    fn arm(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<bool, Jump> {
        Ok(self.holds(&node.parts[0], scope)?
            && self.statement(&node.parts[1], scope).map(|()| true)?)
    }

    fn cases(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<(), Jump> {
        loop {
            let mut any_ran = false;
            for arm in node.parts.iter().filter(|part| part.kind == "case") {
                if node.kind == "incase" || !any_ran {
                    any_ran |= self.arm(arm, scope)?;
                }
            }
            if !any_ran {
                return node
                    .parts
                    .iter()
                    .filter(|part| part.kind == "default")
                    .try_for_each(|default| self.statement(default, scope));
            } else if node.kind == "switchcase" {
                return Ok(());
            }
        }
    }

    fn holds(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<bool, Jump> {
        if let "and" | "or" = node.kind {
            for part in &node.parts {
                if self.holds(part, scope)? == (node.kind == "or") {
                    return Ok(node.kind == "or");
                }
            }
            return Ok(node.kind == "and");
        } else if node.kind == "not" {
            return Ok(!self.holds(&node.parts[0], scope)?);
        }
        let (left, right) = self.operands(node, scope)?;
        Ok(node.kind.contains(['<', '=', '>'][(left.cmp(&right) as isize + 1) as usize]))
    }

    fn operands(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<(i64, i64), Jump> {
        let (left, right) =
            (self.value(&node.parts[0], scope)?, self.value(&node.parts[1], scope)?);
        Ok((left.get().into(), right.get().into()))
    }

    fn value(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<Variable, Jump> {
        Ok(fresh(match (node.kind, node.parts.len()) {
            ("call", _) => self.call(node.name, &node.parts, scope)?,
            (word, 0) if let Ok(constant) = word.parse() => constant,
            (name, 0) => match find(name, scope).meaning.clone() {
                Meaning::Variable(variable) => return Ok(variable),
                Meaning::Subprogram(_) => self.call(name, &[], scope)?,
            },
            ("negate", _) => -i64::from(self.value(&node.parts[0], scope)?.get()) as i32,
            (operator, _) => {
                let (left, right) = self.operands(node, scope)?;
                (match operator {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    _ => left.checked_div(right).ok_or(Jump::DivisionByZero)?,
                }) as i32
            }
        }))
    }
}
