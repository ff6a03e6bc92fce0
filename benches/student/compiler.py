"""A sound compiler for Cimple 2022, written as a student of the course would write it.

    python3 compiler.py program.ci

writes program.int, program.asm (RISC-V) and, if there are no subprograms, program.c.
It is what `cimple compare` is timed on, and what mutate.py plants bugs in.
"""

from __future__ import annotations

import sys

KEYWORDS = [
    "program", "declare", "if", "else", "while", "switchcase", "forcase", "incase", "case", "default",
    "not", "and", "or", "function", "procedure", "call", "return", "in", "inout", "input", "print",
]
LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
DIGITS = "0123456789"
BLANKS = [" ", "\t", "\r", "\n"]
ADD_OPERATORS = ["+", "-"]
MUL_OPERATORS = ["*", "/"]
REL_OPERATORS = ["=", "<>", "<", ">", "<=", ">="]
DELIMITERS = [",", ";", ".", "(", ")", "[", "]", "{", "}"]
LONGEST_NAME = 30
LARGEST_CONSTANT = 4294967295


def error(message: str, line: int) -> None:
    print("Error in line " + str(line) + ": " + message)
    sys.exit(1)


# ---------------------------------------------------------------------------------------------
# Lexical analysis
# ---------------------------------------------------------------------------------------------


class Token:
    def __init__(self, family: str, text: str, line: int) -> None:
        self.family = family
        self.text = text
        self.line = line


class Lexer:
    def __init__(self, source: str) -> None:
        self.source = source
        self.position = 0
        self.line = 1

    def peek(self) -> str:
        """The next character, or "" at the end of the file."""
        if self.position < len(self.source):
            return self.source[self.position]
        return ""

    def advance(self) -> str:
        char = self.peek()
        self.position += 1
        if char == "\n":
            self.line += 1
        return char

    def at_letter(self) -> bool:
        return self.peek() != "" and self.peek() in LETTERS

    def at_digit(self) -> bool:
        return self.peek() != "" and self.peek() in DIGITS

    def skip_comment(self) -> None:
        first_line = self.line
        self.advance()
        while self.peek() != "#":
            if self.peek() == "":
                error("the comment is never closed", first_line)
            self.advance()
        self.advance()

    def word(self) -> Token:
        text = ""
        while self.at_letter() or self.at_digit():
            text += self.advance()
        if len(text) > LONGEST_NAME:
            error("the name " + text + " is too long", self.line)
        if text in KEYWORDS:
            return Token("keyword", text, self.line)
        return Token("id", text, self.line)

    def number(self) -> Token:
        text = ""
        while self.at_digit():
            text += self.advance()
        if self.at_letter():
            error("a letter follows the number " + text, self.line)
        if int(text) > LARGEST_CONSTANT:
            error("the number " + text + " is too large", self.line)
        return Token("number", str(int(text)), self.line)

    def symbol(self) -> Token:
        text = self.advance()
        if text == "<":
            if self.peek() == "=" or self.peek() == ">":
                text += self.advance()
            return Token("relOperator", text, self.line)
        if text == ">":
            if self.peek() == "=":
                text += self.advance()
            return Token("relOperator", text, self.line)
        if text == "=":
            return Token("relOperator", text, self.line)
        if text == ":":
            if self.peek() != "=":
                error("'=' was expected after ':'", self.line)
            text += self.advance()
            return Token("assignment", text, self.line)
        if text in ADD_OPERATORS:
            return Token("addOperator", text, self.line)
        if text in MUL_OPERATORS:
            return Token("mulOperator", text, self.line)
        if text not in DELIMITERS:
            error("illegal character " + ascii(text), self.line)
        return Token("delimiter", text, self.line)

    def next_token(self) -> Token:
        while self.peek() in BLANKS or self.peek() == "#":
            if self.peek() == "#":
                self.skip_comment()
            else:
                self.advance()
        if self.peek() == "":
            return Token("eof", "end of file", self.line)
        if self.at_letter():
            return self.word()
        if self.at_digit():
            return self.number()
        return self.symbol()


# ---------------------------------------------------------------------------------------------
# Intermediate code
# ---------------------------------------------------------------------------------------------


class Quad:
    def __init__(self, label: int, op: str, x: str, y: str, z: str) -> None:
        self.label = label
        self.op = op
        self.x = x
        self.y = y
        self.z = z

    def __str__(self) -> str:
        return str(self.label) + ": " + self.op + ", " + self.x + ", " + self.y + ", " + self.z


quads: list[Quad] = []
temporaries: list[str] = []


def nextquad() -> int:
    return len(quads) + 1


def genquad(op: str, x: str, y: str, z: str) -> None:
    quads.append(Quad(nextquad(), op, x, y, z))


def newtemp() -> str:
    name = "T_" + str(len(temporaries) + 1)
    temporaries.append(name)
    add_variable(name, "variable", 0)
    return name


def makelist(label: int) -> list[int]:
    return [label]


def merge(first: list[int], second: list[int]) -> list[int]:
    return first + second


def backpatch(labels: list[int], target: int) -> None:
    for label in labels:
        quads[label - 1].z = str(target)


# ---------------------------------------------------------------------------------------------
# Symbol table
# ---------------------------------------------------------------------------------------------


class Entity:
    """Its kind is "variable", "in", "inout", "function" or "procedure"."""

    def __init__(self, name: str, kind: str, level: int) -> None:
        self.name = name
        self.kind = kind
        self.level = level
        self.offset = 0
        self.label = ""
        self.modes: list[str] = []

    def is_subprogram(self) -> bool:
        return self.kind == "function" or self.kind == "procedure"


class Scope:
    def __init__(self, owner: Entity) -> None:
        self.owner = owner
        self.entities: list[Entity] = []
        self.framelength = 12
        self.has_return = False


scopes: list[Scope] = []
subprograms: list[Entity] = []


def current_level() -> int:
    return len(scopes) - 1


def add_entity(name: str, kind: str, line: int) -> Entity:
    for entity in scopes[-1].entities:
        if entity.name == name:
            error(name + " is declared twice", line)
    entity = Entity(name, kind, current_level())
    scopes[-1].entities.append(entity)
    return entity


def add_variable(name: str, kind: str, line: int) -> None:
    entity = add_entity(name, kind, line)
    entity.offset = scopes[-1].framelength
    scopes[-1].framelength += 4


def add_subprogram(name: str, kind: str, line: int) -> Entity:
    entity = add_entity(name, kind, line)
    subprograms.append(entity)
    entity.label = "S" + str(len(subprograms)) + "_" + name
    return entity


def search(name: str, line: int) -> Entity:
    for scope in reversed(scopes):
        for entity in scope.entities:
            if entity.name == name:
                return entity
    print("Error in line " + str(line) + ": " + name + " is not declared")
    sys.exit(1)


def check_variable(name: str, line: int) -> None:
    if search(name, line).is_subprogram():
        error(name + " is not a variable", line)


def check_call(name: str, kind: str, modes: list[str], line: int) -> None:
    entity = search(name, line)
    if entity.kind != kind:
        error(name + " is not a " + kind, line)
    if len(modes) != len(entity.modes):
        error("wrong number of arguments for " + name, line)
    for given, declared in zip(modes, entity.modes):
        if given != declared:
            error("an argument of " + name + " must be passed as " + declared, line)


# ---------------------------------------------------------------------------------------------
# Syntax analysis
# ---------------------------------------------------------------------------------------------


class Parser:
    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.token = lexer.next_token()

    def get_token(self) -> None:
        self.token = self.lexer.next_token()

    def unexpected(self, wanted: str) -> None:
        error(wanted + " was expected, but found " + self.token.text, self.token.line)

    def expect(self, text: str) -> None:
        if self.token.text != text:
            self.unexpected("'" + text + "'")
        self.get_token()

    def identifier(self) -> str:
        if self.token.family != "id":
            self.unexpected("a name")
        name = self.token.text
        self.get_token()
        return name

    def variable(self) -> str:
        name = self.identifier()
        check_variable(name, self.token.line)
        return name

    def program(self) -> None:
        self.expect("program")
        owner = Entity(self.identifier(), "program", 0)
        owner.label = "Lmain"
        scopes.append(Scope(owner))
        self.block()
        self.expect(".")
        if self.token.family != "eof":
            self.unexpected("the end of the file")

    def block(self) -> None:
        owner = scopes[-1].owner
        self.expect("{")
        self.declarations()
        while self.token.text == "function" or self.token.text == "procedure":
            self.subprogram()
        first = nextquad()
        genquad("begin_block", owner.name, "_", "_")
        self.sequence()
        if owner.kind == "program":
            genquad("halt", "_", "_", "_")
        genquad("end_block", owner.name, "_", "_")
        self.expect("}")
        if owner.kind == "function" and not scopes[-1].has_return:
            error("the function " + owner.name + " has no return", self.token.line)
        translate_block(first)

    def declarations(self) -> None:
        while self.token.text == "declare":
            self.get_token()
            self.varlist()
            self.expect(";")

    def varlist(self) -> None:
        if self.token.family == "id":
            add_variable(self.identifier(), "variable", self.token.line)
            while self.token.text == ",":
                self.get_token()
                add_variable(self.identifier(), "variable", self.token.line)

    def subprogram(self) -> None:
        kind = self.token.text
        self.get_token()
        entity = add_subprogram(self.identifier(), kind, self.token.line)
        scopes.append(Scope(entity))
        self.expect("(")
        self.formalparlist()
        self.expect(")")
        self.block()
        scopes.pop()

    def formalparlist(self) -> None:
        if self.token.text != ")":
            self.formalparitem()
            while self.token.text == ",":
                self.get_token()
                self.formalparitem()

    def formalparitem(self) -> None:
        mode = self.token.text
        if mode != "in" and mode != "inout":
            self.unexpected("'in' or 'inout'")
        self.get_token()
        add_variable(self.identifier(), mode, self.token.line)
        scopes[-1].owner.modes.append(mode)

    def sequence(self) -> None:
        self.statement()
        while self.token.text == ";":
            self.get_token()
            self.statement()

    def statements(self) -> None:
        if self.token.text == "{":
            self.get_token()
            self.sequence()
            self.expect("}")
        else:
            self.statement()
            self.expect(";")

    def statement(self) -> None:
        if self.token.family == "id":
            self.assign_stat()
        elif self.token.text == "if":
            self.if_stat()
        elif self.token.text == "while":
            self.while_stat()
        elif self.token.text == "switchcase":
            self.switchcase_stat()
        elif self.token.text == "forcase":
            self.forcase_stat()
        elif self.token.text == "incase":
            self.incase_stat()
        elif self.token.text == "call":
            self.call_stat()
        elif self.token.text == "return":
            self.return_stat()
        elif self.token.text == "input":
            self.input_stat()
        elif self.token.text == "print":
            self.print_stat()

    def assign_stat(self) -> None:
        name = self.variable()
        self.expect(":=")
        place = self.expression()
        genquad(":=", place, "_", name)

    def guard(self) -> list[int]:
        """A condition in parentheses. What follows runs if it holds. Returns its false list."""
        self.expect("(")
        true_list, false_list = self.condition()
        self.expect(")")
        backpatch(true_list, nextquad())
        return false_list

    def if_stat(self) -> None:
        self.get_token()
        false_list = self.guard()
        self.statements()
        if_list = makelist(nextquad())
        genquad("jump", "_", "_", "_")
        backpatch(false_list, nextquad())
        if self.token.text == "else":
            self.get_token()
            self.statements()
        backpatch(if_list, nextquad())

    def while_stat(self) -> None:
        self.get_token()
        first = nextquad()
        false_list = self.guard()
        self.statements()
        genquad("jump", "_", "_", str(first))
        backpatch(false_list, nextquad())

    def switchcase_stat(self) -> None:
        self.get_token()
        exit_list: list[int] = []
        while self.token.text == "case":
            self.get_token()
            false_list = self.guard()
            self.statements()
            exit_list = merge(exit_list, makelist(nextquad()))
            genquad("jump", "_", "_", "_")
            backpatch(false_list, nextquad())
        self.expect("default")
        self.statements()
        backpatch(exit_list, nextquad())

    def forcase_stat(self) -> None:
        self.get_token()
        first = nextquad()
        while self.token.text == "case":
            self.get_token()
            false_list = self.guard()
            self.statements()
            genquad("jump", "_", "_", str(first))
            backpatch(false_list, nextquad())
        self.expect("default")
        self.statements()

    def incase_stat(self) -> None:
        self.get_token()
        flag = newtemp()
        first = nextquad()
        genquad(":=", "0", "_", flag)
        while self.token.text == "case":
            self.get_token()
            false_list = self.guard()
            self.statements()
            genquad(":=", "1", "_", flag)
            backpatch(false_list, nextquad())
        genquad("=", flag, "1", str(first))

    def call_stat(self) -> None:
        self.get_token()
        name = self.identifier()
        self.arguments(name, "procedure")
        genquad("call", name, "_", "_")

    def return_stat(self) -> None:
        if scopes[-1].owner.kind != "function":
            error("return is outside a function", self.token.line)
        scopes[-1].has_return = True
        self.get_token()
        self.expect("(")
        place = self.expression()
        self.expect(")")
        genquad("retv", place, "_", "_")

    def input_stat(self) -> None:
        self.get_token()
        self.expect("(")
        name = self.variable()
        self.expect(")")
        genquad("inp", name, "_", "_")

    def print_stat(self) -> None:
        self.get_token()
        self.expect("(")
        place = self.expression()
        self.expect(")")
        genquad("out", place, "_", "_")

    def arguments(self, name: str, kind: str) -> None:
        """The `par` quads come after all the arguments, since an argument may hold another call."""
        modes: list[str] = []
        places: list[str] = []
        self.expect("(")
        if self.token.text != ")":
            self.actualparitem(modes, places)
            while self.token.text == ",":
                self.get_token()
                self.actualparitem(modes, places)
        self.expect(")")
        check_call(name, kind, modes, self.token.line)
        for mode, place in zip(modes, places):
            if mode == "in":
                genquad("par", place, "CV", "_")
            else:
                genquad("par", place, "REF", "_")

    def actualparitem(self, modes: list[str], places: list[str]) -> None:
        modes.append(self.token.text)
        if self.token.text == "in":
            self.get_token()
            places.append(self.expression())
        else:
            self.expect("inout")
            places.append(self.variable())

    def condition(self) -> tuple[list[int], list[int]]:
        true_list, false_list = self.boolterm()
        while self.token.text == "or":
            self.get_token()
            backpatch(false_list, nextquad())
            right_true, right_false = self.boolterm()
            true_list = merge(true_list, right_true)
            false_list = right_false
        return true_list, false_list

    def boolterm(self) -> tuple[list[int], list[int]]:
        true_list, false_list = self.boolfactor()
        while self.token.text == "and":
            self.get_token()
            backpatch(true_list, nextquad())
            right_true, right_false = self.boolfactor()
            false_list = merge(false_list, right_false)
            true_list = right_true
        return true_list, false_list

    def boolfactor(self) -> tuple[list[int], list[int]]:
        if self.token.text == "not":
            self.get_token()
            self.expect("[")
            true_list, false_list = self.condition()
            self.expect("]")
            return false_list, true_list
        if self.token.text == "[":
            self.get_token()
            true_list, false_list = self.condition()
            self.expect("]")
            return true_list, false_list
        left = self.expression()
        if self.token.family != "relOperator":
            self.unexpected("a comparison")
        op = self.token.text
        self.get_token()
        right = self.expression()
        true_list = makelist(nextquad())
        genquad(op, left, right, "_")
        false_list = makelist(nextquad())
        genquad("jump", "_", "_", "_")
        return true_list, false_list

    def expression(self) -> str:
        sign = "+"
        if self.token.family == "addOperator":
            sign = self.token.text
            self.get_token()
        left = self.term()
        if sign == "-":
            result = newtemp()
            genquad("-", "0", left, result)
            left = result
        while self.token.family == "addOperator":
            op = self.token.text
            self.get_token()
            right = self.term()
            result = newtemp()
            genquad(op, left, right, result)
            left = result
        return left

    def term(self) -> str:
        left = self.factor()
        while self.token.family == "mulOperator":
            op = self.token.text
            self.get_token()
            right = self.factor()
            result = newtemp()
            genquad(op, left, right, result)
            left = result
        return left

    def factor(self) -> str:
        if self.token.family == "number":
            place = self.token.text
            self.get_token()
            return place
        if self.token.text == "(":
            self.get_token()
            place = self.expression()
            self.expect(")")
            return place
        name = self.identifier()
        if self.token.text != "(":
            check_variable(name, self.token.line)
            return name
        self.arguments(name, "function")
        result = newtemp()
        genquad("par", result, "RET", "_")
        genquad("call", name, "_", "_")
        return result


# ---------------------------------------------------------------------------------------------
# Final code
#
# sp points to the base of the current frame, and gp to that of the main program. Below the base
# are the return address (0), the access link (4), the address of the result (8), and from 12 the
# parameters, variables and temporaries. The stack grows downward.
# ---------------------------------------------------------------------------------------------

BRANCHES = {"=": "beq", "<>": "bne", "<": "blt", ">": "bgt", "<=": "ble", ">=": "bge"}
ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div"}

assembly: list[str] = []


def produce(instruction: str) -> None:
    assembly.append("    " + instruction)


def subtract(target: str, base: str, amount: int) -> None:
    """The constant of an `addi` has only 12 bits."""
    if amount < 2048:
        produce("addi " + target + ", " + base + ", -" + str(amount))
    else:
        produce("li t3, " + str(amount))
        produce("sub " + target + ", " + base + ", t3")


def find_frame(level: int) -> str:
    """Returns a register that holds the base of the frame of this level."""
    if level == current_level():
        return "sp"
    if level == 0:
        return "gp"
    produce("lw t0, -4(sp)")
    for _ in range(current_level() - level - 1):
        produce("lw t0, -4(t0)")
    return "t0"


def gnlvcode(name: str) -> None:
    """Puts the address of a variable in t0."""
    entity = search(name, 0)
    subtract("t0", find_frame(entity.level), entity.offset)
    if entity.kind == "inout":
        produce("lw t0, 0(t0)")


def loadvr(value: str, register: str) -> None:
    if value.isdigit():
        # In decimal, the assembler refuses a constant of over 31 bits.
        produce("li " + register + ", " + hex(int(value)))
    else:
        gnlvcode(value)
        produce("lw " + register + ", 0(t0)")


def storerv(register: str, name: str) -> None:
    gnlvcode(name)
    produce("sw " + register + ", 0(t0)")


def translate_parameter(quad: Quad, position: int) -> None:
    subtract("fp", "sp", scopes[-1].framelength)
    offset = 12 + 4 * position
    if quad.y == "CV":
        loadvr(quad.x, "t1")
        produce("sw t1, -" + str(offset) + "(fp)")
    elif quad.y == "REF":
        gnlvcode(quad.x)
        produce("sw t0, -" + str(offset) + "(fp)")
    else:
        gnlvcode(quad.x)
        produce("sw t0, -8(fp)")


def translate_call(quad: Quad) -> None:
    callee = search(quad.x, 0)
    subtract("fp", "sp", scopes[-1].framelength)
    produce("sw " + find_frame(callee.level) + ", -4(fp)")
    produce("mv sp, fp")
    produce("jal " + callee.label)
    produce("li t1, " + str(scopes[-1].framelength))
    produce("add sp, sp, t1")


def translate_return() -> None:
    produce("lw ra, 0(sp)")
    produce("jr ra")


def translate_quad(quad: Quad) -> None:
    if quad.op == "begin_block":
        assembly.append(scopes[-1].owner.label + ":")
        if current_level() == 0:
            produce("mv gp, sp")
        else:
            produce("sw ra, 0(sp)")
    elif quad.op == "end_block":
        if current_level() > 0:
            translate_return()
    elif quad.op == "halt":
        produce("li a0, 0")
        produce("li a7, 93")
        produce("ecall")
    elif quad.op == "jump":
        produce("j L" + quad.z)
    elif quad.op in BRANCHES:
        loadvr(quad.x, "t1")
        loadvr(quad.y, "t2")
        produce(BRANCHES[quad.op] + " t1, t2, L" + quad.z)
    elif quad.op in ARITHMETIC:
        loadvr(quad.x, "t1")
        loadvr(quad.y, "t2")
        produce(ARITHMETIC[quad.op] + " t1, t1, t2")
        storerv("t1", quad.z)
    elif quad.op == ":=":
        loadvr(quad.x, "t1")
        storerv("t1", quad.z)
    elif quad.op == "inp":
        produce("li a7, 5")
        produce("ecall")
        storerv("a0", quad.x)
    elif quad.op == "out":
        loadvr(quad.x, "a0")
        produce("li a7, 1")
        produce("ecall")
        produce("la a0, newline")
        produce("li a7, 4")
        produce("ecall")
    elif quad.op == "retv":
        loadvr(quad.x, "t1")
        produce("lw t0, -8(sp)")
        produce("sw t1, 0(t0)")
        translate_return()
    elif quad.op == "call":
        translate_call(quad)


def translate_block(first: int) -> None:
    """Runs at the end of each block, while its scope is still in the symbol table."""
    position = 0
    for quad in quads[first - 1 :]:
        assembly.append("L" + str(quad.label) + ":")
        if quad.op == "par":
            translate_parameter(quad, position)
            position += 1
        else:
            translate_quad(quad)
            position = 0


# ---------------------------------------------------------------------------------------------
# Output files
# ---------------------------------------------------------------------------------------------


def c_name(value: str) -> str:
    """A name gets a prefix, since it may be a keyword of C."""
    if value.isdigit():
        return value
    return "v_" + value


def c_statement(quad: Quad) -> str:
    if quad.op == ":=":
        return c_name(quad.z) + " = " + c_name(quad.x) + ";"
    if quad.op in ARITHMETIC:
        return c_name(quad.z) + " = " + c_name(quad.x) + " " + quad.op + " " + c_name(quad.y) + ";"
    if quad.op in REL_OPERATORS:
        op = quad.op
        if op == "=":
            op = "=="
        elif op == "<>":
            op = "!="
        return "if (" + c_name(quad.x) + " " + op + " " + c_name(quad.y) + ") goto L_" + quad.z + ";"
    if quad.op == "jump":
        return "goto L_" + quad.z + ";"
    if quad.op == "inp":
        return 'scanf("%d", &' + c_name(quad.x) + ");"
    if quad.op == "out":
        return 'printf("%d\\n", ' + c_name(quad.x) + ");"
    if quad.op == "halt":
        return "return 0;"
    return ";"


def write_c(path: str) -> None:
    with open(path, "w") as file:
        file.write("#include <stdio.h>\n\n")
        file.write("int main()\n{\n")
        for entity in scopes[0].entities:
            file.write("    int " + c_name(entity.name) + " = 0;\n")
        for quad in quads:
            file.write("    L_" + str(quad.label) + ": " + c_statement(quad) + "\n")
        file.write("}\n")


def write_quads(path: str) -> None:
    with open(path, "w") as file:
        for quad in quads:
            file.write(str(quad) + "\n")


def write_assembly(path: str) -> None:
    with open(path, "w") as file:
        file.write(".data\n")
        file.write('newline: .asciz "\\n"\n')
        file.write(".text\n")
        file.write("    j Lmain\n")
        for line in assembly:
            file.write(line + "\n")


def main() -> None:
    if len(sys.argv) != 2 or not sys.argv[1].endswith(".ci"):
        print("Usage: python3 compiler.py program.ci")
        sys.exit(2)
    with open(sys.argv[1], encoding="utf-8", errors="replace") as file:
        source = file.read()
    Parser(Lexer(source)).program()

    stem = sys.argv[1][:-3]
    write_quads(stem + ".int")
    write_assembly(stem + ".asm")
    if len(subprograms) == 0:
        write_c(stem + ".c")
    print("Compilation completed successfully")


if __name__ == "__main__":
    main()
