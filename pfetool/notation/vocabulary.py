"""The words of the notation itself. Every named q-series comes from a plugin instead."""

BIG_OPERATORS = {
    **dict.fromkeys(["Sum", "sum", "SUM", "add", "suminf"], "Sum"),
    **dict.fromkeys(["Product", "product", "PRODUCT", "Prod", "prod", "mul", "prodinf"], "Product"),
}
ELEMENTARY = ("sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "arcsin", "arctan", "arcsinh", "arctanh")
#: Functions of a series that depend on which power of q each term has.
POSITIONAL = (
    *("frequency", "moment", "column_sums", "exponents", "euler", "from_column_sums", "sift"),
    *("from_index", "in_powers", "laplace", "deriv", "reversion"),
)
SERIES_FUNCTIONS = ("sqrt", "log", "O", "subst", "pochhammer", *ELEMENTARY, *POSITIONAL)
WORDS = frozenset(
    [
        *BIG_OPERATORS,
        *SERIES_FUNCTIONS,
        "QPochhammer",
        "QBinomial",
        "etaq",
        "aqprod",
        "sumdiv",
        "frac",
        "binom",
        "mod",
        "in",
        "to",
    ]
)
#: Other systems' names for the same functions.
ALIASES = {
    **{name.capitalize(): name for name in ("sqrt", "exp", "log", "floor", "abs", "mod", "max", "min", "prime")},
    **{name.capitalize(): name for name in ("binomial", "factorial", "lucas", *ELEMENTARY[:8])},
    **{"a" + name[3:]: name for name in ELEMENTARY[8:]},
    **{"Arc" + name[3:].capitalize(): name for name in ELEMENTARY[8:]},
    **dict.fromkeys(["moebius", "Moebius", "mobius", "MoebiusMu"], "mu"),
    **dict.fromkeys(["eulerphi", "EulerPhi", "totient"], "phi"),
    **dict.fromkeys(["ceil", "Ceiling"], "ceiling"),
    **dict.fromkeys(["Kronecker", "KroneckerSymbol", "JacobiSymbol", "legendre"], "kronecker"),
    **dict.fromkeys(["serreverse", "Series_Reversion", "InverseSeries"], "reversion"),
    **{"ln": "log", "C": "binomial", "GCD": "gcd", "LCM": "lcm", "DivisorSigma": "sigma", "LucasL": "lucas"},
    **{"Omega": "bigomega", "PrimeOmega": "bigomega", "PrimeNu": "omega", "PartitionsP": "numbpart"},
    **{"serlaplace": "laplace", "Zeta": "zeta", "CatalanNumber": "Catalan"},
}
