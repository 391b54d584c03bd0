"""The range of a sum or product, in all the ways it is written."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pfetool.notation.source import Source
from pfetool.syntax import tree
from pfetool.syntax.tree import INFINITY, Add, Big, Call, Listed, Name, Node, Number, Span

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_HINT = "write k>=1, k=1..n, k=-oo..oo or d|n"


class Limits(NamedTuple):
    variable: str
    low: Node | None
    high: Node | None
    conditions: tuple[Node, ...] = ()


def _end(source: Source, node: Node, sign: int) -> Node | None:
    """Return an end of a range, or None if it is the infinity of that sign."""
    negative = isinstance(node, Add) and len(node.parts) == 1
    if not tree.is_name(node.parts[0][1] if isinstance(node, Add) and negative else node, INFINITY):
        return node
    if negative != (sign < 0):
        raise source.error("this range runs backwards", node.span, "put the lower end first")
    return None


def _beyond(node: Node, sign: int) -> Node:
    if isinstance(node, Number) and node.value + sign >= 0:
        return Number(node.value + sign, node.span)
    return Add(((1, node), (sign, Number(1))), node.span)


def _bound(source: Source, limits: Limits, sign: str, node: Node) -> Limits:
    """Narrow the limits by `index sign node`."""
    direction = -1 if sign.startswith(">") else 1
    end = _end(source, node, direction)
    if end is not None and not sign.endswith("="):
        end = _beyond(end, -direction)
    return limits._replace(low=end) if direction < 0 else limits._replace(high=end)


def with_upper_limit(source: Source, clause: Node, high: Node) -> Node:
    """Join LaTeX's _{k=1} and ^{n}."""
    match clause:
        case Call("=" | ">=", (Name() as index, low)):
            return Call("=", (index, Call("..", (low, high))), span=clause.span)
    raise source.error("an upper limit needs a lower one of the form k=1", clause.span, _HINT)


def _declared(source: Source, clause: Node) -> Limits | None:
    """Return the limits that a clause would give to a new index."""
    match clause:
        case Call("=" | "in", (Name(index), Call("..", (low, high)))):
            return Limits(index, _end(source, low, -1), _end(source, high, 1))
        case Call("!=", (Name(index), Number(0))):
            return Limits(index, None, None, (clause,))
        case Call("in", (Name(index), Name("Z"))):
            return Limits(index, None, None)
        case Call(">" | ">=" as sign, (Name(index), low)):
            return _bound(source, Limits(index, None, None), sign, low)
        case Call("<" | "<=" as sign, (low, Name(index))) if not isinstance(low, Name):
            return _bound(source, Limits(index, None, None), _MIRRORED[sign], low)
        case Call("<" | "<=" as sign, (Name(index), Number(0) | Add(((-1, _),)) as high)):
            return _bound(source, Limits(index, None, None), sign, high)
        case Call("|", (Name(index), multiple)):
            return Limits(index, Number(1), multiple, (clause,))
        case Call("prime", (Name(index),)):
            return Limits(index, Number(2), None, (_condition(clause),))
        case Call("chain", (Call(below, (left, Name(index))), Call(above, (_, right)))):
            if below in _MIRRORED and above in _MIRRORED and below[0] == above[0]:
                return _bound(source, _bound(source, Limits(index, None, None), _MIRRORED[below], left), above, right)
    return None


def _unchained(source: Source, clause: Node) -> list[Node]:
    """Turn n1 >= n2 >= 0 into a clause for each index. Unnumbered letters, as in 0 <= k <= n, are left alone."""
    links = [link for link in tree.children(clause) if isinstance(link, Call) and link.name in _MIRRORED]
    if not (isinstance(clause, Call) and clause.name == "chain" and len(links) == len(clause.arguments)):
        return [clause]
    if links[0].name[0] == "<":
        links = [Call(_MIRRORED[link.name], link.arguments[::-1], span=link.span) for link in reversed(links)]
    largest, floor = links[0].arguments[0], links[-1].arguments[1]
    numbered = isinstance(largest, Name) and re.fullmatch(r"([a-z])(\d+)", largest.name)
    if not numbered or any(link.name[0] != ">" for link in links) or numbered[0] in source.constants:
        return [clause]
    if re.search(rf"{numbered[1]}[_{{]*{numbered[2]}", source.text[: links[0].span[0]].rpartition("_{")[0]):
        return [clause]  # it is an outer index
    found: list[Node] = [Call(links[-1].name, (largest, floor), span=clause.span)]
    for link in links[:-1]:
        above, index = link.arguments
        found.append(Call("chain", (link, Call(links[-1].name, (index, floor))), span=above.span))
    return found


def _condition(clause: Node) -> Node:
    match clause:
        case Call("odd" | "even" as parity, (index,)):
            return Call("=", (Call("mod", (index, Number(2))), Number(int(parity == "odd"))), span=clause.span)
        case Call("prime", (index,)):
            return Call("=", (Call("isprime", (index,)), Number(1)), span=clause.span)
    return clause


def read(source: Source, clauses: Sequence[Node], outer: Sequence[str] = ()) -> list[Limits]:
    """Return the limits of each index, outermost first. A clause that brings no new index is a condition."""
    found: list[Limits] = []
    sharing: list[str] = []
    for clause in (each for written in clauses for each in _unchained(source, written)):
        taken = [limits.variable for limits in found]
        declared = _declared(source, clause)
        if isinstance(clause, Name):  # the m of "m, n >= 1"
            sharing.append(clause.name)
        elif declared and declared.variable not in [*taken, *(outer if found and not sharing else ())]:
            for name in sharing:
                conditions = tuple(tree.substitute(c, {declared.variable: Name(name)}) for c in declared.conditions)
                found.append(declared._replace(variable=name, conditions=conditions))
            found, sharing = [*found, declared], []
        elif found and isinstance(condition := _condition(clause), Call) and condition.name in tree.COMPARISONS:
            found[-1] = _narrowed(source, found[-1], condition)
        else:
            raise source.error("cannot read this range", clause.span, _HINT)
    if sharing:
        raise source.error(f"{sharing[0]} has no range", clauses[-1].span, _HINT)
    return [_over_primes(source, limits) for limits in found]


def _over_primes(source: Source, limits: Limits) -> Limits:
    """By custom, p | n runs over the primes that divide n."""
    names = [node.name for condition in limits.conditions for node in tree.walk(condition) if isinstance(node, Call)]
    if limits.variable != "p" or names[:1] != ["|"] or "isprime" in names:
        return limits
    source.note("p | n is read as running over primes; call the index d for all divisors")
    return limits._replace(conditions=(*limits.conditions, _condition(Call("prime", (Name("p"),)))))


def _narrowed(source: Source, limits: Limits, condition: Call) -> Limits:
    sign, (left, right) = condition.name, condition.arguments
    open_end = sign in _MIRRORED and (limits.high if sign[0] == "<" else limits.low) is None
    if open_end and tree.is_name(left, limits.variable) and limits.variable not in tree.free_names(right):
        return _bound(source, limits, sign, right)
    return limits._replace(conditions=(*limits.conditions, condition))


def is_range(node: Node) -> bool:
    return isinstance(node, Call) and node.name == ".."


def of_call(source: Source, name: str, arguments: list[Node], span: Span) -> tuple[list[Limits], Node]:
    """Return the limits and the body of Sum[...], add(...), prod(...) and their like."""
    match arguments:
        case [multiple, Name() as index, body] if name == "sumdiv":
            return read(source, [Call("|", (index, multiple))]), body
        case [Call("=", (Name(variable), low)), body] if name.endswith("inf"):
            return [Limits(variable, low, None)], body
        case [Call("=", (Name(variable), low)), high, body] if not is_range(low):
            return [Limits(variable, _end(source, low, -1), _end(source, high, 1))], body
        case [body, *iterators] if iterators and all(isinstance(iterator, Listed) for iterator in iterators):
            return [_iterator(source, iterator) for iterator in iterators], body
        case [first, *clauses, body] if _declared(source, first):
            return read(source, [first, *clauses]), body
        case [body, *clauses] if clauses:
            return read(source, clauses), body
    raise source.error(f"{name} needs a range", span, f"write {name}(..., k=1..oo)")


def _iterator(source: Source, node: Node) -> Limits:
    match node:
        case Listed((Name(variable), Call("Divisors", (multiple,)))):
            return Limits(variable, Number(1), multiple, (Call("|", (Name(variable), multiple)),))
        case Listed((Name(variable), high)) if source.text[high.span[0]] != "{":
            return Limits(variable, Number(1), _end(source, high, 1))
        case Listed((Name(variable) as index, low, high, *step)) if all(isinstance(s, Number) for s in step[:1]):
            if len(step) <= 1:
                offset = Add(((1, index), (-1, low)), node.span)
                conditions = tuple(Call("=", (Call("mod", (offset, s)), Number(0)), span=node.span) for s in step)
                return Limits(variable, _end(source, low, -1), _end(source, high, 1), conditions)
    raise source.error("cannot read this range", node.span, "write {k, 1, Infinity}")


def nested(operator: str, limits: Sequence[Limits], body: Node, span: Span) -> Node:
    for each in reversed(limits):
        body = Big(operator, *each, body, span)
    return body


def covered(source: Source, operator: str, limits: Sequence[Limits], parts: Sequence[tuple[int, Node]]) -> int:
    """Return how many of the factors after it a sum or product covers.

    It covers all of them, except from a later sum or product on, if nothing from there uses its index.
    """
    indices = {each.variable for each in limits}
    last = max((k for k, (_, part) in enumerate(parts, 1) if indices & tree.free_names(part)), default=len(parts))
    for k, (_, part) in enumerate(parts[last:], last):
        if isinstance(part, Big) and source.text[part.span[0]] not in "([{":
            source.note(f"{source.quote(part.span)} is read as outside the {operator.lower()} before it")
            return k
        if operator == "Product":
            source.note(f"{source.quote(part.span)} is read as inside the product before it")
    return len(parts)
