"""A tree as text that reads back to the same tree, or as LaTeX."""

import re

from pfetool.algebra.scalars import text as number_text
from pfetool.syntax.tree import COMPARISONS, INFINITY, Add, Big, Call, Listed, Mul, Name, Node, Number, Power

# How tightly each kind of node holds together. A big operator swallows every factor after it.
SUM, BIG, PRODUCT, POWER, ATOM = range(5)
#: After another number, such LaTeX would look like more digits or a mixed fraction.
_NUMERAL = re.compile(r"(\\frac\{)?\d")


class Printer:
    """Plain text. Other dialects override the methods for the nodes that they write differently."""

    def show(self, node: Node, context: int = SUM) -> str:
        """Print a node, in brackets if it binds less tightly than `context`."""
        shown, binding = self._bare(node)
        return self.bracketed(shown) if binding < context else shown

    def _bare(self, node: Node) -> tuple[str, int]:
        match node:
            case Number():
                return number_text(node.value), ATOM
            case Name():
                return self.name(node.name), ATOM
            case Add():
                shown = "".join(
                    (" + " if sign > 0 else " - ") + self.show(part, BIG if k == len(node.parts) else PRODUCT)
                    for k, (sign, part) in enumerate(node.parts, 1)
                )
                return shown[3:] if node.parts[0][0] > 0 else "-" + shown[3:], SUM
            case Mul():
                return self.product(node), PRODUCT
            case Power():
                return self.power(node), POWER
            case Listed():
                return f"[{self.items(node.items)}]", ATOM
            case Big():
                return self.big(node), BIG
            case Call() if node.name in COMPARISONS:
                return self.comparison(node), SUM
        return self.call(node), ATOM

    def bracketed(self, shown: str) -> str:
        return f"({shown})"

    def items(self, nodes: tuple[Node, ...]) -> str:
        return ", ".join(map(self.show, nodes))

    def name(self, name: str) -> str:
        return name

    def product(self, node: Mul) -> str:
        shown = "".join(("*" if sign > 0 else "/") + self.show(part, POWER) for sign, part in node.parts)
        return shown[1:] if node.parts[0][0] > 0 else "1" + shown

    def power(self, node: Power) -> str:
        return f"{self.show(node.base, ATOM)}^{self.show(node.exponent, ATOM)}"

    def comparison(self, node: Call) -> str:
        return f"{self.show(node.arguments[0])} {node.name} {self.show(node.arguments[1])}"

    def call(self, node: Call) -> str:
        match node:
            case Call("pochhammer", (Listed() as bases, step, length)):
                shown = self.show(length)
                plain = isinstance(length, Number | Name)
                return f"({self.items(bases.items)}; {self.show(step)})_{shown if plain else f'({shown})'}"
        keywords = [f"{key}={self.show(value)}" for key, value in node.keywords]
        return f"{node.name}({', '.join([*map(self.show, node.arguments), *keywords])})"

    def big(self, node: Big) -> str:
        low, high = (None if end is None else self.show(end) for end in (node.low, node.high))
        ranges = [f"{node.variable}>={low}" if low and not high else f"{node.variable}={low or '-oo'}..{high or 'oo'}"]
        ranges = [*([] if node.divided() else ranges), *map(self.show, node.conditions)]
        return f"{node.operator}_{{{', '.join(ranges)}}} {self.show(node.body, BIG)}"


class LatexPrinter(Printer):
    GREEK = frozenset(["chi", "eta", "mu", "omega", "pi", "psi", "sigma", "tau", "theta", "zeta"])
    SIGNS = (("!=", r"\ne"), ("<=", r"\le"), (">=", r"\ge"), ("|", r"\mid"))

    def bracketed(self, shown: str) -> str:
        return rf"\left({shown}\right)"

    def name(self, name: str) -> str:
        if indexed := re.fullmatch(r"([A-Za-z]|theta)_?([1-9]\d*)", name):
            return f"{self.name(indexed[1])}_{{{indexed[2]}}}"
        if name in self.GREEK or name in ("exp", "log", "gcd") or name.startswith("zeta("):
            return "\\" + name
        special = {INFINITY: r"\infty", "phi": r"\varphi"}
        return special.get(name) or (name if len(name) == 1 else r"\mathrm{" + name.replace("_", r"\_") + "}")

    def product(self, node: Mul) -> str:
        def joined(sign: int, alone: int) -> str:
            parts = [part for s, part in node.parts if s == sign]
            pieces = [self.show(part, alone if len(parts) == 1 else PRODUCT) for part in parts] or ["1"]
            return pieces[0] + "".join((r" \cdot " if _NUMERAL.match(p) else r" \, ") + p for p in pieces[1:])

        if all(sign > 0 for sign, _ in node.parts):
            return joined(1, PRODUCT)
        return rf"\frac{{{joined(1, SUM)}}}{{{joined(-1, SUM)}}}"

    def power(self, node: Power) -> str:
        return f"{self.show(node.base, ATOM)}^{{{self.show(node.exponent)}}}"

    def comparison(self, node: Call) -> str:
        return super().comparison(node._replace(name=dict(self.SIGNS).get(node.name, node.name)))

    def call(self, node: Call) -> str:
        match node:
            case Call("pochhammer", (Listed() as bases, step, length)):
                return f"({self.items(bases.items)}; {self.show(step)})_{{{self.show(length)}}}"
            case Call("sqrt", (argument,)):
                return rf"\sqrt{{{self.show(argument)}}}"
            case Call("factorial", (argument,)):
                return f"{self.show(argument, ATOM)}!"
            case Call("divisor_sigma", (power, argument)):
                return rf"\sigma_{{{self.show(power)}}}{self.bracketed(self.show(argument))}"
            case Call("binomial", (top, bottom)):
                return rf"\binom{{{self.show(top)}}}{{{self.show(bottom)}}}"
        keywords = [f"{self.name(key)}={self.show(value)}" for key, value in node.keywords]
        return self.name(node.name) + self.bracketed(", ".join([*map(self.show, node.arguments), *keywords]))

    def big(self, node: Big) -> str:
        index = self.name(node.variable)
        low = r"-\infty" if node.low is None else self.show(node.low)
        high = r"\infty" if node.high is None else self.show(node.high)
        conditions = list(map(self.show, node.conditions))
        limits = (
            f"_{{{', '.join(conditions)}}}"
            if node.divided()
            else f"_{{{', '.join([f'{index}={low}', *conditions])}}}^{{{high}}}"
        )
        operator = r"\sum" if node.operator == "Sum" else r"\prod"
        return f"{operator}{limits} {self.show(node.body, BIG)}"


def text(node: Node) -> str:
    return Printer().show(node)


def latex(node: Node) -> str:
    return LatexPrinter().show(node)
