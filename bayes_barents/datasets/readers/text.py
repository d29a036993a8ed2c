"""Text files: their encoding, and cells between delimiters."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, filled_rows

LINES_BEFORE_HEADER = 100

_DELIMITERS = ("\t", ";", ",", "|", " ")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')


def decode(content: bytes, stated: str = "") -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding if that had to be guessed."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    encoding, guessed = marked or stated or _unmarked_unicode(content), ""
    if not encoding:
        encoding = guessed = _code_page(content)
    try:
        text = content.decode(encoding, "replace" if guessed else "strict")
    except LookupError:
        raise UnreadableError(f"has the unknown encoding '{stated}' in dataset.toml.") from None
    except UnicodeError:
        raise UnreadableError(f"is not whole {encoding} text. Save it again as UTF-8.") from None
    text = text.rstrip("\0")
    if "\0" in text:
        raise UnreadableError("is not text, a workbook or an .rda file. Save it as CSV or .xlsx.")
    return re.sub("\r+\n|\r", "\n", text), guessed


def _unmarked_unicode(content: bytes) -> str:
    start = content[:2000]
    odd, even = start[1::2].count(0), start[::2].count(0)
    if max(odd, even) > len(start) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        return ""
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Russian words are made wholly of high bytes, where Western ones have one here and there.

    A table has too few words for a general detector, which takes "År;Alder" for Chinese.
    """
    russian = len(re.findall(rb"[\xc0-\xff]{3}", content))
    western = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", content))
    return "windows-1251" if russian > western else "windows-1252"


def delimited_grid(text: str, score: Callable[[Grid], int]) -> Grid:
    """Split at the delimiter that gives the best header. Counting marks fails on decimal commas."""
    start = "".join(islice(io.StringIO(text), LINES_BEFORE_HEADER))

    def merit(delimiter: str) -> int:
        try:
            return score(Grid(filled_rows(_split(start, delimiter, strict=False)), "", delimiter))
        except UnreadableError:
            return 0

    delimiter = max(_DELIMITERS, key=merit)
    try:
        rows = filled_rows(_split(text, delimiter, strict=True))
    except UnreadableError:
        # A space after a closing quote is harmless. A quote that swallows later lines is not.
        rows = filled_rows(_split(text, delimiter, strict=False))
        if any("\n" in str(cell) for row in rows for cell in row.cells):
            raise
    return Grid(rows, delimiter=delimiter)


def _split(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text)
    if delimiter == " ":
        for number, line in enumerate(lines, start=1):
            yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise UnreadableError("has a quotation mark that is never closed.", number) from None
