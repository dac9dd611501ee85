"""What each visitor's uploads hold in memory: bounded for all together, and freed soon after a visitor leaves."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.base import limits

from .bounded_cache import bytes_of

FULL = (
    "Sorry, this server is holding as much of its visitors' data as it safely can, so yours was not taken. Nothing of "
    "yours has changed. Please try again in a few minutes, use a smaller file, or run Spillover on your own computer."
)


@dataclass
class _Tenant:
    """A session that holds data: the size of each thing by name, and when the session was last active."""

    sizes: dict[str, int] = field(default_factory=dict)
    seen: float = field(default_factory=time.monotonic)


_tenants: dict[str, _Tenant] = {}
_lock = threading.Lock()


def session() -> str | None:
    """Return the id of the running session, or None outside a run."""
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else None


def owner() -> str | None:
    """Return the id of the running session, if it has data of its own."""
    current = session()
    return current if current in _tenants else None


def is_here(tenant: str) -> bool:
    """Return whether a session is still counted as holding data."""
    return tenant in _tenants


def hold(name: str, value: object, *, always: bool = False) -> bool:
    """Count a value against the limit, in place of what this session held under that name. Return whether it fits."""
    return reserve(session() or "", name, bytes_of(value), always=always)


def reserve(tenant: str, name: str, size: int, *, always: bool = False) -> bool:
    """Count so many bytes for a session, in place of what it held under that name. Return whether they fit.

    With `always`, they are counted even beyond the limit.
    """
    with _lock:
        old = _tenants.get(tenant, _Tenant()).sizes.get(name, 0)
        total = sum(sum(each.sizes.values()) for each in _tenants.values())
        if size > old and not always:
            limit = limits.for_app().held_mb * limits.MEGABYTE
            if total - old + size > limit:
                return False
        if size:
            _tenants.setdefault(tenant, _Tenant()).sizes[name] = size
        elif old:
            del _tenants[tenant].sizes[name]
        return True


def release(tenant: str, name: str) -> None:
    """Stop counting what a session held under that name."""
    reserve(tenant, name, 0)


def leave(is_active: Callable[[str], bool], seconds: float) -> list[str]:
    """Forget the tenants that have been away for longer than that, and return them."""
    with _lock:
        now = time.monotonic()
        for name, tenant in _tenants.items():
            if is_active(name):
                tenant.seen = now
        gone = [name for name, tenant in _tenants.items() if now - tenant.seen > seconds]
        for name in gone:
            del _tenants[name]
    return gone
