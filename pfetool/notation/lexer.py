"""Text to tokens. Unicode and LaTeX spellings become their plain equivalents here."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pfetool.errors import NotationError


class Token(NamedTuple):
    #: "number", "name", "end", or the operator itself.
    kind: str
    text: str
    start: int
    end: int


_OPERATORS = {
    **dict.fromkeys(["−", "–", "‐", "‑"], "-"),
    **dict.fromkeys(["·", "⋅", "×", "∗", "**", r"\cdot", r"\times", r"\ast"], "*"),
    **dict.fromkeys(["≤", r"\le", r"\leq", r"\leqslant"], "<="),
    **dict.fromkeys(["≥", r"\ge", r"\geq", r"\geqslant"], ">="),
    **dict.fromkeys(["≠", "<>", r"\ne", r"\neq"], "!="),
    **dict.fromkeys(["∣", r"\mid"], "|"),
    **dict.fromkeys(["…", r"\dots", r"\ldots", r"\cdots"], "..."),
    **{
        "**": "^",
        "==": "=",
        ":=": "=",
        "≡": "=",
        r"\equiv": "=",
        "÷": "/",
        "⁄": "/",
        r"\{": "{",
        r"\}": "}",
        "\\\\": ",",
    },
}
_NAMES = {
    **dict.fromkeys(["∞", "infty", "inf", "Inf", "infinity", "Infinity"], "oo"),
    **dict.fromkeys(["φ", "ϕ", "varphi"], "phi"),
    **dict.fromkeys(["θ", "ϑ", "vartheta"], "theta"),
    **dict.fromkeys(["∑", "Σ"], "Sum"),
    **dict.fromkeys(["∏", "Π"], "Product"),
    **dict.fromkeys(["dfrac", "tfrac", "cfrac"], "frac"),
    **{"η": "eta", "ψ": "psi", "χ": "chi", "σ": "sigma", "τ": "tau", "μ": "mu", "ζ": "zeta", "π": "pi", "Pi": "pi"},
    **{"√": "sqrt", "∈": "in", "ℤ": "Z", "bmod": "mod", "I": "i"},
}
_ROUNDING = {
    **dict.fromkeys(["⌊", r"\lfloor"], (("name", "floor"), ("(", "("))),
    **dict.fromkeys(["⌈", r"\lceil"], (("name", "ceiling"), ("(", "("))),
    **dict.fromkeys(["⌋", "⌉", r"\rfloor", r"\rceil"], ((")", ")"),)),
}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵏ", "0123456789-+nk", strict=True))
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₋₊ₙₖ", "0123456789-+nk", strict=True))
_WORDS = {"an", "as", "at", "be", "by", "dq", "dx", "if", "in", "is", "it", "ln", "mu", "no", "on", "pi", "gf", "me"}
_TOKEN = re.compile(
    r"""(?P<blank>[\s$&~\u200b\ufeff]+ | \\[,;:!\ \[\]()]
          | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|limits|substack)(?![A-Za-z]))
      | \\(?:mathrm|mathbb|mathbf|operatorname|text)\s*\{\s*(?P<upright>(?:[A-Za-z0-9]|\\_)+)\s*\}
      | numtheory\[(?P<packaged>[a-z]+)\]
      | (?P<number>[0-9]+(?:\.[0-9]+)?)
      | (?P<word>[A-Za-z][A-Za-z0-9_]*)
      | (?P<command>\\[A-Za-z]+)
      | (?P<raised>[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵏ]+) | (?P<lowered>[₀₁₂₃₄₅₆₇₈₉₋₊ₙₖ]+)
      | (?P<sign>\.\.\. | \.\. | \*\* | [<>!=:]= | <> | \\[{}\\] | .)""",
    re.VERBOSE | re.DOTALL,
)


def _first_name(text: str, start: int, word: str, known: Callable[[str], bool]) -> str:
    """Return the name that a run of letters starts with: all of `partitions`, but `t` of `tx` and `f` of `f_1`."""
    is_keyword = text[:start].rstrip()[-1:] in ("(", ",") and re.match(r"\s*=", text[start + len(word) :][:9])
    if known(word) or word in _NAMES or is_keyword:
        return word
    head = re.match(r"[A-Za-z]+[0-9]*", word)[0]  # type: ignore[index]
    letters = head.rstrip("0123456789")
    if known(head) or head in _NAMES or len(letters) == 1:
        return head
    if head[0] in "qxzt" and len(head) > 2 and (known(head[1:]) or known(word[1:])):
        return head[0]
    if len(head) == 2 and head.islower() and head not in _WORDS and set(head) & set("qxzijkmn"):
        return head[0]
    return head if head in ("theta", "Sum", "sum", "Product", "prod") else word


def tokens(text: str, start: int, end: int, known: Callable[[str], bool]) -> Iterator[Token]:
    """Yield the tokens of text[start:end], and then one of kind "end"."""
    while match := _TOKEN.match(text, start, end):
        found, group, stop = match[0], match.lastgroup, match.end()
        if group == "word":
            found = _first_name(text, start, found, known)
            stop = start + len(found)
        if group in ("raised", "lowered"):
            sign, table = ("^", _SUPERSCRIPTS) if group == "raised" else ("_", _SUBSCRIPTS)
            plain = f"{sign}{{{''.join(table[c] for c in found)}}}"
            for token in list(tokens(plain, 0, len(plain), known))[:-1]:
                yield token._replace(start=start, end=stop)
        elif group == "number":
            if re.match(r"e[-+]?\d", text[stop : stop + 3]):
                raise NotationError("a floating-point number is not exact", text, (start, stop + 2), "write 10^k")
            yield Token("number", found, start, stop)
        elif found in _ROUNDING:
            yield from (Token(kind, name, start, stop) for kind, name in _ROUNDING[found])
        elif found in _OPERATORS:
            yield Token(_OPERATORS[found], found, start, stop)
        elif group in ("word", "command", "upright", "packaged") or found in _NAMES:
            name = (match["upright"] or match["packaged"] or found).replace("\\", "")
            yield Token("name", _NAMES.get(name, name), start, stop)
        elif group == "sign":
            yield Token(found, found, start, stop)
        start = stop
    yield Token("end", "", end, end + 1)
