"""Compiling JAX programs, which takes longer than sampling a small model does."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

import jax

from bayes_barents.errors import InputError
from bayes_barents.files import ensure_writable
from bayes_barents.resources import cache_folder

_T = TypeVar("_T")


def use_compilation_cache() -> None:
    """Keep compiled programs on disk, unless the user has a cache or the folder is closed to us."""
    if jax.config.values["jax_compilation_cache_dir"]:
        return
    folder = cache_folder() / "jax"
    try:
        ensure_writable(folder)
    except InputError:
        return
    jax.config.update("jax_compilation_cache_dir", str(folder))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.1)


def compile_in_background(
    function: Callable[..., Any], *arguments: Any, hot: bool = False
) -> Future[Callable[..., Any]]:
    """Start compiling `function` for such arguments. Only a `hot` one is worth optimising."""
    lowered = jax.jit(function).lower(*arguments)
    options: dict[str, Any] = {} if hot else {"xla_backend_optimization_level": 0}

    def compiled() -> Callable[..., Any]:
        try:
            # The older emitters compile a third faster, in the versions of XLA that have them.
            return lowered.compile({**options, "xla_cpu_use_fusion_emitters": False})
        except jax.errors.JaxRuntimeError:
            return lowered.compile(options)

    pool = ThreadPoolExecutor(1)
    future = pool.submit(compiled)
    pool.shutdown(wait=False)
    return future


def results_of(futures: Sequence[Future[_T]]) -> list[_T]:
    # Windows delivers Ctrl-C only between timed waits.
    while wait(futures, timeout=0.2).not_done:
        pass
    return [future.result() for future in futures]
