"""The hooks. A plugin is a module with any of these functions, each marked `@hookimpl`."""

import pluggy

from pfetool.core.family import Family, Identity, Transform

hookspec = pluggy.HookspecMarker("pfetool")
hookimpl = pluggy.HookimplMarker("pfetool")


@hookspec
def pfetool_families() -> list[Family]:
    """Return the families that the plugin adds to every command and formula."""
    return []


@hookspec
def pfetool_identities() -> list[Identity]:
    """Return the identities that `pfetool identities` checks."""
    return []


@hookspec
def pfetool_transforms() -> list[Transform]:
    """Return the transforms that `pfetool lookup` tries."""
    return []
