"""`replace_equations`: a user's function in place of one of the package's equations."""

import inspect
import pkgutil
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from importlib import import_module
from types import MappingProxyType
from typing import Any, ParamSpec, TypeVar

from bayes_barents.errors import InputError, UnusedWarning, unknown_name
from bayes_barents.runtime.users_code import checksum_of_code

_P = ParamSpec("_P")
_T = TypeVar("_T")

EQUATIONS: dict[str, Callable[..., Any]] = {}
# These are the whole process's, since chains and refits run on threads of their own.
_in_force: dict[str, Callable[..., Any]] = {}
_called: set[str] = set()
# The replacements that are running, each of which gets the original when it calls its equation.
_running: ContextVar[tuple[str, ...]] = ContextVar("replacements", default=())
# The values of their own parameters, in the program that is being traced.
_values: ContextVar[Mapping[str, Any]] = ContextVar("parameters", default=MappingProxyType({}))


def equation(original: Callable[_P, _T]) -> Callable[_P, _T]:
    """Mark a function as one that `replace_equations` can replace, wherever it is used."""
    name = original.__name__
    EQUATIONS[name] = original

    @wraps(original)
    def in_force(*arguments: _P.args, **named: _P.kwargs) -> _T:
        if name not in _in_force or name in _running.get():
            return original(*arguments, **named)
        _called.add(name)
        given = inspect.signature(original).bind(*arguments, **named)
        given.apply_defaults()
        own = _parameters_of(_in_force[name])
        if not _values.get().keys() >= {*own}:
            raise InputError(
                f"What replaces {name} takes {', '.join(own)}, but that equation is used where no "
                "parameter can reach it. Give that function plain numbers."
            )
        before = _running.set((*_running.get(), name))
        try:
            return _in_force[name](*given.args, **{key: _values.get()[key] for key in own})
        finally:
            _running.reset(before)

    return in_force


@contextmanager
def replace_equations(**functions: Callable[..., Any]) -> Iterator[None]:
    """Within this block, every model uses these functions in place of the equations of their names.

    A fit records which equations were replaced, but not their code. Its advice and its checks
    must therefore be made within a block that has the same replacements.

    Parameters
    ----------
    **functions
        By the names of functions in `bayes_barents.equations`. Each takes the same arguments in
        the same order, is written with `jax.numpy`, and may call the equation that it replaces.
        In the assessment, a keyword-only argument with no default is a new parameter, whose prior
        is given to `fit` under the same name.

    Warns
    -----
    UnusedWarning
        If nothing in the block used one of them.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> def depensatory(biomass, max_recruitment, half_biomass):
    ...     return max_recruitment * biomass**2 / (half_biomass**2 + biomass**2)
    >>> with bb.replace_equations(beverton_holt=depensatory):
    ...     fit = bb.fit("recruitment")
    >>> list(fit.spec.extension.equations)
    ['beverton_holt']
    """
    import jax

    _check(functions)
    before = dict(_in_force)
    _in_force.update(functions)
    _called.difference_update(functions)
    jax.clear_caches()
    try:
        yield
    finally:
        _in_force.clear()
        _in_force.update(before)
        jax.clear_caches()
    for name in functions.keys() - _called:
        message = f"The equation {name} was replaced, but nothing in the block used it."
        warnings.warn(message, UnusedWarning, stacklevel=3)


def replacements() -> dict[str, str]:
    """The equations that are replaced just now, each with a checksum of what replaces it."""
    return {name: checksum_of_code(function) for name, function in sorted(_in_force.items())}


def own_parameters() -> list[str]:
    """The new parameters that the replacements in force take."""
    return sorted({name for function in _in_force.values() for name in _parameters_of(function)})


@contextmanager
def parameters_at(values: Mapping[str, Any]) -> Iterator[None]:
    """Within this block, a replacement gets its `own_parameters` from among these."""
    before = _values.set(values)
    try:
        yield
    finally:
        _values.reset(before)


def _parameters_of(function: Callable[..., Any]) -> list[str]:
    arguments = inspect.signature(function).parameters.values()
    return [a.name for a in arguments if a.kind is a.KEYWORD_ONLY and a.default is a.empty]


def _check(functions: dict[str, Callable[..., Any]]) -> None:
    package = import_module("bayes_barents.equations")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
    for name, function in functions.items():
        if name not in EQUATIONS:
            raise unknown_name("equation", name, sorted(EQUATIONS))
        arguments = [*inspect.signature(EQUATIONS[name]).parameters]
        try:
            inspect.signature(function).bind(*arguments, **dict.fromkeys(_parameters_of(function)))
        except TypeError:
            raise InputError(
                f"What replaces {name} must be a function of ({', '.join(arguments)}). Any "
                "parameter of your own comes after a *."
            ) from None
        checksum_of_code(function)  # which fails now, if it would after the fit
