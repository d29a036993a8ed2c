"""A checksum of a user's function, which also covers every value and helper that it reads."""

import dis
import hashlib
import inspect
import io
import marshal
import sys
import sysconfig
import textwrap
import tokenize
from collections.abc import Iterator, Mapping
from numbers import Number
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from bayes_barents.errors import InputError

_LIBRARY_FOLDERS = (Path(__file__).parents[1], Path(sysconfig.get_path("stdlib")))


def checksum_of_code(function: object) -> str:
    return hashlib.sha256(repr(_described(function, ())).encode()).hexdigest()[:12]


def _described(value: object, within: tuple[object, ...]) -> object:
    if value is None or isinstance(value, Number | str | bytes):
        return value
    if any(value is outer for outer in within):
        return "itself"
    if isinstance(value, ModuleType) and _is_of_a_library(value.__name__):
        return value.__name__
    if isinstance(value, type) and _is_of_a_library(value.__module__):
        return value.__module__, value.__qualname__
    described = [_described(part, (*within, value)) for part in _parts(value)]
    return sorted(described, key=repr) if isinstance(value, set | frozenset) else described


def _parts(value: object) -> list[object]:
    """All that `value` holds and a function could read."""
    if isinstance(value, list | tuple | set | frozenset):
        return [*value]
    if isinstance(value, Mapping):
        return [*value.items()]
    if isinstance(value, ModuleType | type):
        return [
            (name, part)
            for name, part in vars(value).items()
            if inspect.isfunction(part) or not name.startswith(("__", "_abc_"))
        ]
    if hasattr(value, "to_csv"):
        return [value.to_csv()]
    if hasattr(value, "tolist"):
        return [value.tolist()]
    if inspect.ismethod(value):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, FunctionType) and not _is_in_a_library(value.__code__.co_filename):
        return _parts_of_function(value)
    if hasattr(value, "__wrapped__"):
        return [value.__wrapped__]
    if callable(value) and hasattr(value, "__name__") and _is_of_a_library(type(value).__module__):
        return [value.__name__]
    if inspect.isdatadescriptor(value):
        return []
    try:
        return [*value.__reduce_ex__(2)[:3]]
    except TypeError:
        raise InputError(
            f"A replacement reads a {type(value).__name__}, whose value cannot be recorded with "
            "the fit. Take the numbers out of it first, and let the function read those."
        ) from None


def _parts_of_function(function: FunctionType) -> list[object]:
    try:
        code: list[str] | bytes = _without_comments(inspect.getsource(function.__code__))
    except (OSError, SyntaxError, tokenize.TokenError):  # typed at a prompt, or generated
        code = marshal.dumps(function.__code__, 2)
    names = sorted({*_global_names(function.__code__)} & function.__globals__.keys())
    read = [(name, function.__globals__[name]) for name in names]
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return [code, function.__defaults__, function.__kwdefaults__, read, cells]


def _without_comments(source: str) -> list[str]:
    tokens = tokenize.generate_tokens(io.StringIO(textwrap.dedent(source)).readline)
    return [token.string for token in tokens if token.type not in (tokenize.COMMENT, tokenize.NL)]


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (one.argval for one in dis.get_instructions(code) if one.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _is_of_a_library(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None)
    return _is_in_a_library(file) if file else module.partition(".")[0] != "__main__"


def _is_in_a_library(file: str) -> bool:
    path = Path(file)
    is_installed = bool({"site-packages", "dist-packages"} & {*path.parts})
    return is_installed or any(map(path.is_relative_to, _LIBRARY_FOLDERS))
