"""Which letter is the variable. It becomes q; every other free letter is a symbol."""

import re
from collections.abc import Iterator

from pfetool.notation.source import Source
from pfetool.syntax import tree
from pfetool.syntax.tree import Big, Call, Mul, Name, Node, Number, Power, Span

_VARIABLES = ("q", "x", "z", "t", "y")
_MODULAR = ("z", "t", "tau")


def _parameters(source: Source, node: Node) -> Iterator[Node]:
    """Yield the arguments of families that can be numeric parameters."""
    for call in tree.walk(node):
        if isinstance(call, Call) and (family := source.families.get(call.name)):
            yield from (argument for place, argument in enumerate(call.arguments) if family.takes_number_at(place))
            yield from (value for _, value in call.keywords if not family.takes_series)


def _choose(source: Source, formula: Node) -> str:
    """Return q if it occurs; else x, z, t or y, unless that is plainly a parameter."""
    free = tree.free_names(formula)
    parameters = set().union(*map(tree.free_names, _parameters(source, formula)))
    implicit = any(map(source.is_series, free))
    for name in _VARIABLES:
        if name == "x" and name in parameters:
            inside = sum(tree.is_name(n, "x") for p in _parameters(source, formula) for n in tree.walk(p))
            if sum(tree.is_name(node, "x") for node in tree.walk(formula)) > inside:
                return name
        elif name in free and (name in ("q", "x") or not (implicit or name in parameters)):
            return name
    return "q"


def _with_nomes(source: Source, node: Node) -> Node:
    """Turn theta_3(7z) into theta_3(q^7)."""
    if isinstance(node, Call) and len(node.arguments) == 1 and (family := source.families.get(node.name)):
        argument = node.arguments[0]
        parts = argument.parts if isinstance(argument, Mul) else ((1, argument),)
        numbers = tuple(part for part in parts if isinstance(part[1], Number))
        rest = [part for part in parts if part not in numbers]
        if family.modular and len(rest) == 1 and rest[0][0] == 1 and tree.is_name(rest[0][1], *_MODULAR):
            multiple = numbers[0][1] if len(numbers) == 1 and numbers[0][0] == 1 else Mul(numbers)
            return node._replace(arguments=(Power(tree.Q, multiple, argument.span) if numbers else tree.Q,))
    return tree.rebuilt(node, lambda child: _with_nomes(source, child))


def _check_symbols(source: Source, formula: Node, variable: str) -> None:
    """Refuse a free letter that is far more likely a stray index than a symbol."""
    indices = {node.variable for node in tree.walk(formula) if isinstance(node, Big)}
    parameters = {node.name for node in _parameters(source, formula) if isinstance(node, Name)}
    symbols = sorted(n for n in tree.free_names(formula) - {variable, "q"} if re.fullmatch(r"[a-z]", n))
    for name in symbols:
        if name in indices or (name == "n" and name not in parameters):
            span = [node.span for node in tree.walk(formula) if tree.is_name(node, name)][-1]
            raise source.error(f"{name} has no value here", span, "a sum or product ends at the next + or -")
    if rivals := [name for name in symbols if name in _VARIABLES and name not in parameters]:
        source.note(f"{variable} is read as the variable, and {', '.join(rivals)} as a symbol")


def in_q(source: Source, sides: list[Node], unit: Node | None, half_nome: Span | None) -> list[Node]:
    """Return the sides with q as their variable. `unit` is the q^2 of "in powers of q^2".

    `half_nome` is where the text says that q = exp(Pi i z), if it does.
    """
    original = tree.Listed(tuple(sides))
    formula = _with_nomes(source, original)
    if half_nome and formula != original:
        raise source.error("with this nome, an argument z could be q or q^2", half_nome, "write the arguments in q")
    variable = _choose(source, formula)
    if unit is not None:
        named, exponent = (unit.base, unit.exponent) if isinstance(unit, Power) else (unit, None)
        if not isinstance(named, Name) or named.name not in _VARIABLES:
            raise source.error("cannot read these powers", unit.span, "write 'in powers of q' or 'in powers of q^2'")
        if named.name != variable and named.name in tree.free_names(formula):
            raise source.error(f"{variable} would be a symbol, but is kept for the variable", unit.span, "rename it")
        if exponent is not None:
            formula = tree.rebuilt(formula, lambda side: Call("in_powers", (side, exponent), span=side.span))
    _check_symbols(source, formula, variable)
    return tree.children(formula if variable == "q" else tree.substitute(formula, {variable: tree.Q}))
