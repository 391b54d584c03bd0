"""Reading a SERIES, whichever of its forms it has."""

import re
from collections.abc import Mapping
from fractions import Fraction

from pfetool import files
from pfetool.core import operations
from pfetool.core.family import Family
from pfetool.core.forms import Form, Polynomial
from pfetool.core.matrix import least_known
from pfetool.core.series import Series
from pfetool.errors import PfeError, TooLarge
from pfetool.notation import lists, sentence
from pfetool.notation.evaluator import Evaluator
from pfetool.notation.source import Resolver, Source
from pfetool.notation.vocabulary import ELEMENTARY
from pfetool.syntax import tree
from pfetool.syntax.tree import Call, Name, Node, Power

MAX_LENGTH = 100_000
#: In "A = B" the two sides must agree on this many terms.
_COMPARED = 24


def a_number(text: str) -> str | None:
    """Return A000041 for a41, A41, A000041 or the entry's address; else None.

    >>> a_number("https://oeis.org/A000041/list"), a_number("a41"), a_number("41")
    ('A000041', 'A000041', None)
    """
    address = r"(?:https?://)?(?:www\.)?oeis\.org/(?:search\?q=(?:id(?::|%3A))?)?[Aa]([0-9]{1,7})(?:[/?#&]\S*)?"
    match = re.fullmatch(rf"[Aa]([0-9]{{1,7}})|{address}", text.strip())
    return f"A{int(match[1] or match[2]):06d}" if match else None


def read(text: str, families: Mapping[str, Family], resolver: Resolver | None = None) -> Series:
    if not isinstance(text, str):
        raise PfeError(f"a series is read from text, not from {type(text).__name__}")
    text = text.strip()
    if not text:
        raise PfeError("the series is empty: give a family, a formula, an A-number or terms")
    if text == "-" or text.startswith("@"):
        path = text.removeprefix("@")
        return _listed(files.read_text(path), "standard input" if path == "-" else path)
    if lists.is_list(text):
        return _listed(text, "the terms")
    if resolver and (name := a_number(text)):
        return resolver(name, False)
    if len(text) > MAX_LENGTH and not re.fullmatch(r"[-\w\s,/*^()\[\]]*\[[-\d\s,/]*\][-\d\s,)]*|-?\d+", text):
        raise TooLarge(f"the formula has more than {MAX_LENGTH:,} characters, which is the limit")
    try:
        return _formula(Source(text, families, resolver))
    except RecursionError:
        raise TooLarge("the formula nests too deeply") from None


def _listed(content: str, name: str) -> Series:
    terms, offset = lists.read(content, name)
    return Series.from_terms(terms, offset or 0)


def _formula(source: Source) -> Series:
    sides, unmarked = sentence.read(source)
    if source.text in source.families and not source.is_series(source.text):  # alone, `a` is the family a(q)
        sides = [Call(source.text, (tree.Q,), span=(0, 1))]
    evaluator = Evaluator(source)
    formula = sides[0]
    form = evaluator.in_powers(formula, {})
    for side in sides[1:]:
        _require_equal(evaluator, form, side)
    series = Series(form, formula, _declared_offset(evaluator, formula), source.notes)
    transcendental = any(
        (isinstance(node, Call) and node.name in ("exp", "log", *ELEMENTARY))
        or (isinstance(node, Power) and "q" in tree.free_names(node.exponent))
        for node in tree.walk(formula)
    )
    if unmarked and transcendental and Fraction in map(type, series.exact_terms(series.available(_COMPARED))):
        hint = "begin with 'G.f.:' for the coefficients, or 'E.g.f.:' for n! times them"
        raise source.error("in the OEIS such an expansion may mean the g.f. or the e.g.f.", formula.span, hint)
    return series


def _declared_offset(evaluator: Evaluator, formula: Node) -> int | None:
    """Return the first index that a lone family or from_index() declares."""
    match formula:
        case Call("from_index", (_, first)):
            return evaluator.integer(first, {})
        case Name(name) | Call(name) if family := evaluator.source.families.get(name):
            arguments = formula.arguments if isinstance(formula, Call) else ()
            if not any(evaluator.is_series(a, {}) and not tree.is_name(a, "q") for a in arguments):
                return family.first_index or None
    return None


def _require_equal(evaluator: Evaluator, form: Form, side: Node) -> None:
    """Refuse "A = B" unless B agrees with A. A side that ends in "+ ..." counts as far as it goes."""
    opened = [node for node in tree.walk(side) if isinstance(node, Call) and node.name == "..."]
    if opened:
        listed = evaluator.in_powers(opened[0].arguments[0], {})
        if not isinstance(listed, Polynomial) or not listed.terms:
            raise evaluator.source.error("only a list of terms may end in '...'", side.span, "remove this side")
        closed = tree.Add(((1, opened[0].arguments[0]), (1, Call("O", (tree.raised(tree.Q, max(listed.terms) + 1),)))))
        side = _replaced(side, opened[0], closed)
    difference = operations.add([form, operations.multiply([operations.constant(-1), evaluator.in_powers(side, {})])])
    if first := operations.first_term(difference, least_known([_COMPARED, difference.known]) or 0):
        cause = f"the two sides of '=' differ at q^{first[1]}"
        raise evaluator.source.error(cause, side.span, "give one side alone")


def _replaced(node: Node, old: Node, new: Node) -> Node:
    return new if node is old else tree.rebuilt(node, lambda child: _replaced(child, old, new))
