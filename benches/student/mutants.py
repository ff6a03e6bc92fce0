"""Plants one bug at a time in a Python program, by changing its syntax tree."""

import ast
import copy
import random
from collections.abc import Iterator
from dataclasses import dataclass

OTHER_COMPARISON: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}


@dataclass
class Mutant:
    description: str
    source: str
    # The function that was changed.
    function: str = "<module>"


def mutants(source: str, seed: int) -> Iterator[Mutant]:
    """A mutant for each place that can be changed, in an order that the seed decides."""
    rng = random.Random(seed)
    tree = ast.parse(source)
    remove_docstrings(tree)
    nodes = [node for node in ast.walk(tree) if isinstance(node, (ast.stmt, ast.expr))]
    rng.shuffle(nodes)
    for node in nodes:
        new = changed(node, tree, rng)
        if new is not None and ast.dump(new) != ast.dump(node):
            description = f"line {node.lineno}: `{first_line(node)}` became `{first_line(new)}`"
            # deepcopy takes what its second argument holds for an object, instead of copying it.
            text = ast.unparse(copy.deepcopy(tree, {id(node): new})) + "\n"
            yield Mutant(description, text, function_at(node.lineno, tree))


def function_at(line: int, tree: ast.AST) -> str:
    name = "<module>"
    # The walk comes to an inner function after the outer one.
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.lineno <= line <= (node.end_lineno or 0):
            name = node.name
    return name


def changed(node: ast.AST, tree: ast.AST, rng: random.Random) -> ast.AST | None:
    """What to put in the place of a node, or None if nodes of its kind are left alone."""
    match node:
        case ast.Expr() | ast.Assign() | ast.AugAssign():
            return ast.Pass()
        case ast.If(orelse=[]):
            return ast.Pass()
        case ast.While(test=test, body=body):
            return ast.If(test, body, [])
        case ast.Constant(value=bool(value)):
            return ast.Constant(not value)
        case ast.Constant(value=int(value)):
            return ast.Constant(value + rng.choice([-1, 1, 4]))
        case ast.Constant(value=str(value)):
            return ast.Constant(changed_string(value, tree, rng))
        case ast.Compare(left=left, ops=[op], comparators=right) if type(op) in OTHER_COMPARISON:
            return ast.Compare(left, [OTHER_COMPARISON[type(op)]()], right)
        case ast.BoolOp(values=values):
            return rng.choice(values)
        case ast.Call(func=function, args=arguments, keywords=keywords) if len(arguments) > 1:
            return ast.Call(function, with_two_swapped(arguments, rng), keywords)
        case ast.Return(value=ast.Tuple(elts=values)):
            return ast.Return(ast.Tuple(with_two_swapped(values, rng), ast.Load()))
    return None


def changed_string(text: str, tree: ast.AST, rng: random.Random) -> str:
    """It loses a character, or becomes a string of about its length from elsewhere in the program."""
    others = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and abs(len(node.value) - len(text)) <= 1:
            others.add(node.value)
    others.remove(text)
    if others and (len(text) < 2 or rng.random() < 0.5):
        return rng.choice(sorted(others))
    at = rng.randrange(max(len(text), 1))
    return text[:at] + text[at + 1 :]


def with_two_swapped(values: list[ast.expr], rng: random.Random) -> list[ast.expr]:
    first, second = rng.sample(range(len(values)), 2)
    result = list(values)
    result[first] = values[second]
    result[second] = values[first]
    return result


def remove_docstrings(tree: ast.AST) -> None:
    for node in ast.walk(tree):
        if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef)) and ast.get_docstring(node):
            del node.body[0]


def first_line(node: ast.AST) -> str:
    return ast.unparse(node).splitlines()[0]
