"""Translates a program to C as a person would write it, from the tree that `show ast` prints.

This is the other compilers' input. A nested subprogram becomes a GNU C nested function. C leaves
the order of evaluation open, so the caller checks that the result prints the same.
"""
from common import CIMPLE, output

OPERATORS = {"=": "==", "<>": "!=", "and": "&&", "or": "||"}


def translate(source):
    stack = [[]]
    for line in output(CIMPLE, "show", "ast", source).splitlines():
        kind, _, name = line.lstrip("│ ").partition(" ")
        del stack[line.count("│") + 1:]
        stack[-1].append((kind, name, parts := []))
        stack.append(parts)
    *members, body = stack[0][0][2]
    names = {}
    top = "".join("static " + member(node, names) for node in members)
    return f"void print(int);\nint input(void);\n{top}int main(void)\n{{\n{statement(body, names)}return 0;\n}}\n"


def member(node, names):
    kind, name, parts = node
    names[name] = f"v_{name}"
    if kind == "declare":
        return f"int v_{name} = 0;\n"
    names = dict(names)
    formals = [(mode, formal) for mode, formal, _ in parts if mode in ("in", "inout")]
    names.update({formal: f"(*v_{formal})" if mode == "inout" else f"v_{formal}" for mode, formal in formals})
    heading = ", ".join("int " + names[formal].strip("()") for _, formal in formals) or "void"
    inner = "".join(member(part, names) for part in parts[len(formals):-1])
    return f"{'int' if kind == 'function' else 'void'} v_{name}({heading})\n{{\n{inner}{statement(parts[-1], names)}}}\n"


def statement(node, names):
    kind, name, parts = node

    def arm(parts, more=""):
        return f"({value(parts[0], names)}) {{\n{statement(parts[1], names)}{more}}}\n"

    arms = [part[2] for part in parts if part[0] == "case"]
    rest = "".join(statement(part, names) for part in parts if part[0] in ("else", "default"))
    match kind:
        case "assign":
            return f"{names[name]} = {value(parts[0], names)};\n"
        case "input":
            return f"{names[name]} = input();\n"
        case "print" | "return":
            return f"{kind}({value(parts[0], names)});\n"
        case "call":
            return f"{value(node, names)};\n"
        case "if" | "while":
            return f"{kind} {arm(parts)}" + (f"else {{\n{rest}}}\n" if rest else "")
        case "switchcase":
            return "".join(f"if {arm(each)}else " for each in arms) + f"{{\n{rest}}}\n"
        case "forcase":
            return "for (;;)\n" + "".join(f"if {arm(each)}else " for each in arms) + f"{{\n{rest}break;\n}}\n"
        case "incase":
            tests = "".join(f"if {arm(each, 'again = 1;')}" for each in arms)
            return f"for (int again = 1; again;) {{\nagain = 0;\n{tests}}}\n{rest}"
    return "".join(statement(part, names) for part in parts)


def value(node, names, is_operand=False):
    kind, name, parts = node
    match kind:
        case "call":
            return f"{names[name]}({', '.join(value(part, names) for part in parts)})"
        case "in":
            return value(parts[0], names)
        case "inout":
            return f"&{names[name]}"
        case "not" | "negate":
            return f"{'!' if kind == 'not' else '-'}({value(parts[0], names)})"
    if not parts:
        return names.get(kind, kind)
    text = f" {OPERATORS.get(kind, kind)} ".join(value(part, names, True) for part in parts)
    return f"({text})" if is_operand else text
