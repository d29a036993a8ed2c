"""Lets `pm.sample` run these models in forked processes, as it does by default on Linux.

JAX's threads do not survive a fork, and a JAX call in the child waits for them for ever. So a
forked process hands its JAX operations to a helper: a fresh interpreter that runs this module.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import cloudpickle
import jax
import numpy as np
from pytensor.link.jax.ops import JAXOp

# In the names of our operations, and so in those of their gradients.
MARK = "bayes_barents."


@cache
def survive_forks() -> None:
    """From now on. Other packages' operations are left as they are."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_delegate_operations)


def _delegate_operations() -> None:
    _helper.cache_clear()
    _delegated.cache_clear()
    # A property of the class outranks each operation's own attribute, gradients' included.
    JAXOp.jitted_func = property(
        lambda op: _delegated(op.jax_func) if MARK in str(op.name) else vars(op)["jitted_func"],
        lambda op, function: vars(op).update(jitted_func=function),
    )


@cache
def _helper() -> Any:
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(sys.path),
        "JAX_ENABLE_X64": str(jax.config.read("jax_enable_x64")),
        "JAX_CPU_ENABLE_ASYNC_DISPATCH": "false",
    }
    return subprocess.Popen(
        [sys.executable, "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,  # Ctrl-C is the sampler's to handle; the helper ends with its pipe
    )


@cache
def _delegated(function: Callable[..., Any]) -> Callable[..., Any]:
    number = _ask(None, cloudpickle.dumps(function))
    return lambda *arguments: _ask(number, arguments)


def _ask(number: int | None, content: Any) -> Any:
    helper = _helper()
    pickle.dump((number, content), helper.stdin)
    helper.stdin.flush()
    return pickle.load(helper.stdout)


def _serve() -> None:
    """Take a new function and answer with its number, or a number and answer with its result."""
    requests, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    functions: list[Callable[..., Any]] = []
    while True:
        number, content = pickle.load(requests)
        if number is None:
            functions.append(jax.jit(pickle.loads(content)))
            pickle.dump(len(functions) - 1, replies)
        else:
            pickle.dump(tuple(map(np.asarray, functions[number](*content))), replies)
        replies.flush()


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError):
        _serve()
