"""The settings of a whole process under which numbers come out the same, and come quickly."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import jax
from jax.experimental.compilation_cache.compilation_cache import reset_cache
from threadpoolctl import threadpool_limits

from bayes_barents.errors import InputError
from bayes_barents.runtime import sources
from bayes_barents.runtime.cache import prune_daily
from bayes_barents.runtime.compiled_cache import checked_store
from bayes_barents.runtime.files import ensure_writable
from bayes_barents.runtime.garbage import collecting_seldom
from bayes_barents.runtime.resources import cache_folder

_lock = threading.Lock()
_settings = ExitStack()
_users = 0
_was_changed = False


@contextmanager
def steady_conditions() -> Iterator[None]:
    """Threads may come and go in any order: the first sets them, and the last restores them."""
    global _users
    with _lock:
        if not _users:
            _forget_stale_programs()
            _set(jax_enable_x64=True)
            if jax.default_backend() != "cpu":
                _set(jax_default_device=jax.devices("cpu")[0])
            prune_daily()
            _use_compilation_cache()
            # One BLAS thread: its sums then come out the same on any number of cores.
            _settings.enter_context(threadpool_limits(1, "blas"))
            _settings.enter_context(collecting_seldom())
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _settings.close()


def _set(**settings: Any) -> None:
    """JAX's own context managers would hold for one thread only."""
    for name, value in settings.items():
        _settings.callback(jax.config.update, name, jax.config.values[name])
        jax.config.update(name, value)


def _use_compilation_cache() -> None:
    """Keep compiled programs on disk, unless the user has a cache or the folder is closed to us."""
    if jax.config.values["jax_compilation_cache_dir"]:
        return
    folder = cache_folder() / "jax"
    try:
        ensure_writable(folder)
    except InputError:
        return
    # JAX looks at these settings only once, unless it is reset.
    _settings.callback(reset_cache)
    _settings.enter_context(checked_store())
    _set(jax_compilation_cache_dir=str(folder), jax_persistent_cache_min_compile_time_secs=0)
    reset_cache()


def _forget_stale_programs() -> None:
    """JAX keeps a function's trace, however the functions that it calls have changed."""
    global _was_changed
    is_changed = bool(sources.changes())
    if is_changed or _was_changed:
        jax.clear_caches()
    _was_changed = is_changed
