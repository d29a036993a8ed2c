"""A job, and the form in which the result of one of its pieces travels and is saved."""

import io
import json
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Work = Callable[[Any], Any]


class Job(NamedTuple):
    """`prepare(*inputs)` is called once in each process, and gives the work on one piece.

    That work may be called from several threads. Its result follows from the inputs and the piece
    alone, and is made of dicts, lists, text, numbers and arrays.
    """

    name: str
    prepare: Callable[..., Work]
    inputs: tuple[Any, ...]
    is_repeatable: bool = True  # not so with a user's function in it, which may have been edited

    def prepared(self) -> Callable[[Any], bytes]:
        # It imports JAX, which `packed` and `unpacked` do not need.
        from bayes_barents.runtime.conditions import steady_conditions

        with steady_conditions():
            work = self.prepare(*self.inputs)

        def result_of(piece: Any) -> bytes:
            with steady_conditions():
                return packed(work(piece))

        return result_of


def packed(result: Any) -> bytes:
    """As JSON that points to arrays, in one .npz file with no pickles."""
    arrays: dict[str, Any] = {}

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        arrays[name := f"array {len(arrays)}"] = np.asarray(value)
        return {"__array__": name}

    text = json.dumps(result, default=set_aside)
    np.savez(content := io.BytesIO(), allow_pickle=False, json=np.bytes_(text), **arrays)
    return content.getvalue()


def unpacked(content: bytes) -> Any:
    with np.load(io.BytesIO(content)) as arrays:

        def put_back(entry: dict[str, Any]) -> Any:
            return arrays[entry["__array__"]] if "__array__" in entry else entry

        return json.loads(arrays["json"].item(), object_hook=put_back)
