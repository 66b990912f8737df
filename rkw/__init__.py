"""Demography and viability of resident killer whales."""

from types import ModuleType

from rkw import caching, moved  # noqa: F401  (`moved` keeps the released names of modules)

__version__ = "1.1.0"

caching.ensure_cache()


def _public(namespace: dict[str, object]) -> list[str]:
    """A package's `__all__`: what it imports, bar modules, so that it lists each name once."""
    names = (name for name, value in namespace.items() if not isinstance(value, ModuleType))
    return sorted(name for name in names if not name.startswith("_"))
