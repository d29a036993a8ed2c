"""Compiling JAX programs, which takes longer than sampling a small model does."""

import re
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import jax
import numpy as np
from jax import Array, export
from jax.experimental.xla_metadata import set_xla_metadata
from jax.flatten_util import ravel_pytree

from bayes_barents.errors import Notice
from bayes_barents.runtime.cache import read_entry, write_entry
from bayes_barents.runtime.resources import cache_folder

_T = TypeVar("_T")
_OPTIONS: dict[str, Any] = {
    # The older emitters compile a third faster.
    "xla_cpu_use_fusion_emitters": False,
    # This library's products are slow to start, and ours are small.
    "xla_cpu_experimental_ynn_fusion_type": "",
}
_ONE_KERNEL_VERSIONS = ((0, 10), (0, 12))


def compile_in_background(
    function: Callable[..., Any], *arguments: Any, hot: bool = False
) -> Future[Callable[..., Any]]:
    """Start compiling `function` for such arguments. Only a `hot` one is worth optimising."""
    lowered = jax.jit(function).lower(*arguments)
    options: dict[str, Any] = _known_options() | {"xla_backend_optimization_level": 1 if hot else 0}
    pool = ThreadPoolExecutor(1)
    future: Future[Any] = pool.submit(lowered.compile, options)
    pool.shutdown(wait=False)
    return future


def traced(function: Callable[..., Any], *arguments: Any) -> export.Exported:
    return export.export(jax.jit(function), platforms=["cpu"])(*arguments)


def traced_once(key: str | None, trace: Callable[[], export.Exported]) -> Callable[..., Any]:
    """JAX's own cache finds a program only once it is traced, which takes as long as compiling.

    `key` must cover all that the trace depends on. With none, nothing is kept.
    """
    if key is None:
        return trace().call
    path = cache_folder() / "traces" / key
    if content := read_entry(path):
        return export.deserialize(bytearray(content)).call
    write_entry(path, serialized := trace().serialize())
    return export.deserialize(serialized).call


def can_be_one_kernel(program: export.Exported) -> bool:
    """XLA aborts on a kernel that calls a library, such as for a Cholesky factor, or that sorts."""
    return not re.search(
        r"stablehlo\.(custom_call|sort|fft|cholesky|triangular)", program.mlir_module()
    )


def as_one_kernel(log_density: Callable[[Array, Any], Array]) -> Callable[[Array, Any], Array]:
    """The same density, with its value and gradient compiled into one piece of machine code.

    XLA otherwise starts each small operation on its own, which takes longer than the operation.
    The marks are those that it gives to small loops. They are no public interface, so untested
    versions go without.
    """
    if not has_one_kernel():
        return log_density

    def forward(position: Array, data: Any) -> tuple[Array, Array]:
        # XLA aborts on a kernel with an unused argument, so the data are joined into one.
        joined, parted = ravel_pytree((np.zeros(1), data))

        def density(position: Array, joined: Array) -> Array:
            zero, own = parted(joined)
            return log_density(position + zero, own)

        value, gradient = jax.jit(jax.value_and_grad(density))(position, joined)
        return value, set_xla_metadata(gradient, xla_cpu_small_call="true", inlineable="false")

    whole = jax.custom_vjp(log_density)
    whole.defvjp(forward, lambda gradient, weight: (weight * gradient, None))
    return whole


@cache
def has_one_kernel() -> bool:
    """Whether `as_one_kernel` works with this JAX. If not, the user is told so, once."""
    if jax.__version_info__[:2] in _ONE_KERNEL_VERSIONS:
        return True
    tested = " or ".join(".".join(map(str, version)) for version in _ONE_KERNEL_VERSIONS)
    warnings.warn(
        f"With JAX {jax.__version__}, sampling is up to four times slower than with JAX {tested}. "
        "The results are as good.",
        Notice,
        stacklevel=1,
    )
    return False


@cache
def _known_options() -> dict[str, Any]:
    """Those of `_OPTIONS` that this version of XLA has."""
    known, trial = {}, jax.jit(jax.numpy.negative).lower(0.0)
    for name, value in _OPTIONS.items():
        with suppress(jax.errors.JaxRuntimeError):
            trial.compile({name: value})
            known[name] = value
    return known


def results_of(futures: Sequence[Future[_T]]) -> list[_T]:
    # Windows delivers Ctrl-C only between timed waits.
    while wait(futures, timeout=0.2).not_done:
        pass
    return [future.result() for future in futures]
