"""Symmetric functions. Each variable is one row of weight 1, and the column sums are the power sums."""

from pfetool import Family, Identity, Matrix, PfeError, Scalar, hookimpl


def complete(*variables: Scalar) -> Matrix:
    """The complete homogeneous symmetric functions h_n of numbers or symbols."""
    if not variables:
        raise PfeError("give at least one variable, as in complete(x1,x2,x3)")
    matrix = Matrix()
    for x in variables:
        matrix /= Matrix.pochhammer(x, count=1)
    return matrix


def elementary(*variables: Scalar) -> Matrix:
    """The elementary symmetric functions e_n of numbers or symbols."""
    return complete(*(-x for x in variables)) ** -1


@hookimpl
def pfetool_families() -> list[Family]:
    return [
        Family("complete", complete, formula="1/(1 - x*q) for each variable x", example="complete(x1,x2,x3)"),
        Family("elementary", elementary, formula="1 + x*q for each variable x", example="elementary(1,2,3)"),
    ]


@hookimpl
def pfetool_identities() -> list[Identity]:
    power_sums = "Sum_{k>=1} (x1^k + x2^k)*q^k"
    return [
        Identity(
            "newton-complete",
            "n h_n = sum_k p_k h_(n-k), in two variables",
            "Sum_{n>=1} n*q^n*Sum_{j=0..n} x1^j*x2^(n - j)",
            f"complete(x1,x2)*{power_sums}",
        ),
        Identity(
            "newton-elementary",
            "n e_n = sum_k (-1)^(k-1) p_k e_(n-k), in two variables",
            "(x1 + x2)*q + 2*x1*x2*q^2",
            f"-elementary(x1,x2)*subst({power_sums}, q, -q)",
        ),
    ]
