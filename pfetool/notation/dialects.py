"""How Mathematica, Maple, PARI/GP and papers spell things, brought to the one tree."""

import re
from collections.abc import Sequence

from pfetool.notation import ranges
from pfetool.notation.lexer import Token
from pfetool.notation.source import Source
from pfetool.notation.vocabulary import ALIASES, BIG_OPERATORS
from pfetool.syntax import tree
from pfetool.syntax.tree import Add, Big, Call, Listed, Mul, Name, Node, Number, Power, Span


def power(base: Node, exponent: Node, span: Span) -> Node:
    return Call("exp", (exponent,), span=span) if tree.is_name(base, "e", "E") else Power(base, exponent, span)


def also_divides(source: Source, parts: list[tuple[int, Node]], factor: Node, opening: Token, touches: bool) -> bool:
    """Settle a/b c, and say which reading was taken. c divides if it touches b, or if both are in brackets."""
    if re.search(r"[A-Z][a-zA-Z]{2,}\[", source.text):  # Mathematica has one reading
        return False
    fraction = not any(tree.free_names(part) for _, part in parts[-2:])
    bracketed = opening.kind == source.text[parts[-1][1].span[0]] == "("
    divides = (touches or bracketed) and not (fraction or isinstance(factor, Big) or opening.text == "frac")
    source.note(f"{source.quote(factor.span)} is read as {'dividing too' if divides else 'multiplying'}")
    return divides


def refuse_special_brackets(source: Source, inside: Node, span: Span, before_factor: bool) -> None:
    """Square brackets may group, but the OEIS also writes [x^n] for a coefficient and [k/2] for a floor."""
    names = tree.free_names(inside)
    if before_factor and tree.is_name(inside.base if isinstance(inside, Power) else inside, "q", "x", "z", "t", "y"):
        raise source.error("[x^n] for a coefficient is not read", span, "use round brackets to multiply")
    if names and names <= set("ijklmnd") and isinstance(inside, Mul) and inside.parts[-1][0] < 0:
        raise source.error("these brackets may mean the floor", span, "write floor(...), or use round brackets")


def settle_legendre_symbol(source: Source, factor: Node, indices: Sequence[str]) -> None:
    """A factor (n/5) or (-4/n) may be a Kronecker symbol. LaTeX has no other use for those brackets."""
    inside = factor.parts[0][1] if isinstance(factor, Add) and len(factor.parts) == 1 else factor
    if not isinstance(inside, Mul) or [sign for sign, _ in inside.parts] != [1, -1]:
        return
    top, bottom = tree.children(inside)
    if factor is inside and top == Number(1, top.span):
        return
    if any(tree.is_name(a, *indices) and not tree.free_names(b) for a, b in ((top, bottom), (bottom, top))):
        if "frac" in source.text[slice(*factor.span)]:
            hint = "write kronecker(a, n), or leave the brackets off a fraction"
            raise source.error("this may be a Legendre symbol or a fraction", factor.span, hint)
        source.note(f"{source.quote(factor.span)} is read as a fraction; the Legendre symbol is kronecker(a, n)")


def _euler_product(base: Node, span: Span) -> Node:
    return tree.pochhammer([base], base)._replace(span=span)


def eta_factor(index: Node, span: Span) -> Node:
    """Return f_d, where d may be a formula."""
    if isinstance(index, Number) and index.value:
        return Name(f"f{index.value}", span)
    return Call("f1", (Power(tree.Q, index, span),), span=span)


def eta_signature(source: Source, rows: list[list[Node]], span: Span) -> Node:
    if any(len(row) != 2 for row in rows):
        raise source.error("an eta signature is a list of pairs d, e", span, "as in [2,5;4,-2;1,-2]")
    return Mul(tuple((1, Power(eta_factor(d, d.span), e, span)) for d, e in rows), span)


def pochhammer(source: Source, rows: list[list[Node]], length: Node | None, span: Span) -> Node:
    """Return (a, b; q)_n. The base may be left out, as in (q)_n."""
    variables = sorted({"q", "x"} & tree.free_names(rows[0][0]))
    if len(rows) == 1 and len(rows[0]) == 1 and variables:
        rows = [*rows, [Name(variables[0], span)]]
    if len(rows) != 2 or len(rows[1]) != 1:
        raise source.error("this is not a q-Pochhammer symbol", span, "write (a; q)_n or (a, b; q)_oo")
    return tree.pochhammer(rows[0], rows[1][0], length)._replace(span=span)


def subscripted(source: Source, name: str, subscript: Node, span: Span) -> tuple[str, list[Node]]:
    """Return the name that name_subscript stands for, and any argument that the subscript supplies."""
    if name in ("f", "sigma"):
        return (f"f{subscript.value}", []) if name == "f" and isinstance(subscript, Number) else (name, [subscript])
    if not isinstance(subscript, Number) or subscript.value > 10**9:
        raise source.error(f"{name} takes no such subscript", span, "write its arguments in brackets")
    joined = f"{name}_{subscript.value}"
    return (joined if source.knows(joined) or len(name) > 1 else f"{name}{subscript.value}"), []


def _without_precision(node: Node) -> Node | None:
    """Return x from PARI's x + A or x + O(x^n), or None if there is no such mark."""
    if not isinstance(node, Add):
        return None

    def is_mark(part: Node) -> bool:
        return tree.is_name(part, "A") or any(isinstance(n, Call) and n.name == "O" for n in tree.walk(part))

    kept = tuple(part for part in node.parts if not is_mark(part[1]))
    if len(kept) in (0, len(node.parts)):
        return None
    return kept[0][1] if len(kept) == 1 and kept[0][0] == 1 else Add(kept, node.span)


def call(source: Source, name: str, arguments: list[Node], span: Span) -> Node:
    match name, arguments:
        case "sum" | "prod", [Call("=", (_, low)), _, _, initial] if not ranges.is_range(low):
            parts = ((1, call(source, name, arguments[:-1], span)), (1, initial))  # PARI's fourth argument
            return Add(parts, span) if name == "sum" else Mul(parts, span)
    if name in BIG_OPERATORS or name == "sumdiv":
        limits, body = ranges.of_call(source, name, arguments, span)
        return ranges.nested(BIG_OPERATORS.get(name, "Sum"), limits, body, span)
    if name not in source.functions and name not in source.families:
        name = ALIASES.get(name, name)
    match name, arguments:
        case (
            ("Vec", [series])
            | ("CoefficientList" | "series", [series, Name("q" | "x"), *_])
            | ("Series", [series, Listed((Name("q" | "x"), Number(0), _))])
        ) if not {"q", "x"} <= tree.free_names(series):
            return series
        case "QPochhammer", [base]:
            return _euler_product(base, span)
        case "QPochhammer" | "aqprod", [base, step, *length] if len(length) <= 1:
            return tree.pochhammer([base], step, *length)._replace(span=span)
        case "QBinomial", [n, k, base]:
            top = tree.pochhammer([Power(base, Add(((1, n), (-1, k), (1, Number(1)))))], base, k)
            return Mul(((1, top), (-1, tree.pochhammer([base], base, k))), span)
        case "etaq", [variable, index, *order] if len(order) <= 1:
            return _euler_product(variable if index == Number(1, index.span) else Power(variable, index, span), span)
        case "eta", [argument] if bare := _without_precision(argument):
            source.note("PARI's eta(x + A) is read as the whole product, without q^(1/24)")
            return _euler_product(bare, span)
        case "sigma", [n, k] if source.text.startswith("sigma(", span[0]):
            return _two_argument_sigma(source, n, k, span)
        case "sigma", [k, n]:
            return Call("divisor_sigma", (k, n), span=span)
    positional, keywords = [], {}
    for argument in arguments:
        match argument:
            case Call("=", (Name(key), value)):
                if key in keywords:
                    raise source.error(f"{key} is given twice", argument.span, "remove one")
                keywords[key] = value
            case _:
                positional.append(argument)
    family = source.families.get(name)
    if family and len(name) == 1 and not family.takes_series and not re.search(r"\b(is|are)\b", source.text):
        source.note(f"{name}() is read as this family: {family.summary}")
    if family and family.modular and len(positional) == 2 and positional[0] == Number(0, positional[0].span):
        del positional[0]  # theta_3(0, q)
    if family and family.takes_number_at(0) and len(positional) == 1 and isinstance(positional[0], Listed):
        takes_many = family.takes_number_at(99)
        positional = list(positional[0].items) if takes_many else positional
    return Call(name, tuple(positional), tuple(keywords.items()), span)


def _two_argument_sigma(source: Source, first: Node, second: Node, span: Span) -> Node:
    """PARI puts the power second and Mathematica first; it is whichever of the two is a plain number."""
    if isinstance(first, Number) and not isinstance(second, Number):
        first, second = second, first
    source.note(f"in {source.quote(span)}, {source.quote(second.span)} is read as the power of the divisors")
    return Call("divisor_sigma", (second, first), span=span)
