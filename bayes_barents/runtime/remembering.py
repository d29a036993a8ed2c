"""Results that take seconds, and that a fit's report, its sheet and its chapter all need."""

from collections.abc import Callable
from typing import Any

from bayes_barents.runtime.cache import read_entry, write_entry
from bayes_barents.runtime.checksum import checksum
from bayes_barents.runtime.job import packed, unpacked
from bayes_barents.runtime.resources import cache_folder


def remembered(work: Callable[[], Any], *inputs: Any) -> Any:
    """The result of `work`, which must follow from the values of `inputs` and our code alone.

    It is made of dicts, lists, text, numbers and arrays.
    """
    try:
        path = cache_folder() / "results" / checksum(work.__qualname__, *inputs)
    except TypeError:  # a user's function is among them
        return work()
    if not (content := read_entry(path)):
        write_entry(path, content := packed(work()))
    return unpacked(content)
