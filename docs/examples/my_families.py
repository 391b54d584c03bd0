from pfetool import Family, Matrix, hookimpl


def diamond(k: int = 1) -> Matrix:
    """Broken k-diamond partitions."""
    return Matrix.eta({2: 1, 2 * k + 1: 1}) / Matrix.eta({1: 3, 4 * k + 2: 1})


@hookimpl
def pfetool_families() -> list[Family]:
    return [Family("diamond", diamond)]
