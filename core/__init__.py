"""Spillover's computation: file or recipe → Network → Market → Plan → table or figure.

The names in `api/public.py` are the public API. They are imported on first use, so that a command loads only what it
needs. Everything else in this package may change.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        missing = AttributeError(f"module {__name__!r} has no attribute {name!r}")
        is_private = name.startswith("_") and name != "__all__"
        if is_private or find_spec(f"{__name__}.{name}"):  # Python asks here before it imports a submodule
            raise missing
        public = import_module(".api.public", __name__)
        if name != "__all__" and name not in public.__all__:
            raise missing
        return getattr(public, name)

    def __dir__() -> list[str]:
        return [*globals(), *__getattr__("__all__")]
