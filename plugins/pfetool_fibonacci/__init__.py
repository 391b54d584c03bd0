"""Powers of the generating functions of constant recurrences."""

from pfetool import Family, Identity, Matrix, PfeError, Scalar, hookimpl


def recurrent(*coefficients: Scalar, r: Scalar = 1) -> Matrix:
    """The r-th convolution power of a(n) = c_1 a(n-1) + c_2 a(n-2) + ..., started from a(0) = 1."""
    if not coefficients:
        raise PfeError("recurrent needs the coefficients of a recurrence, as in recurrent(1,1,1)")
    return Matrix.polynomial([1, *(-c for c in coefficients)]) ** -r


def fibonacci(r: Scalar = 1) -> Matrix:
    """The r-th convolution power of the Fibonacci numbers 1, 1, 2, 3, 5, ...."""
    return recurrent(1, 1, r=r)


@hookimpl
def pfetool_families() -> list[Family]:
    return [
        Family("fibonacci", fibonacci, formula="1/(1 - q - q^2)^r"),
        Family("recurrent", recurrent, formula="1/(1 - c_1*q - c_2*q^2 - ...)^r", example="recurrent(1,1,1, r=2)"),
    ]


@hookimpl
def pfetool_identities() -> list[Identity]:
    return [
        Identity(
            "fibonacci-three-term",
            "n Fib_r(n) = (n + r - 1) Fib_r(n-1) + (n + 2(r - 1)) Fib_r(n-2), for a symbol r",
            "(1 - q - q^2)*deriv(Sum_{k>=0} binomial(r + k - 1, k)*(q + q^2)^k)",
            "r*(1 + 2*q)*fibonacci(r=r)",
        ),
        Identity(
            "fibonacci-column-sums",
            "the column sums of the Fibonacci matrix are the Lucas numbers",
            "column_sums(fibonacci)",
            "Sum_{n>=1} lucas(n)*q^n",
        ),
    ]
