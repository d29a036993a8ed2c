"""Spreadsheets. Each kind gives a grid for every sheet, with the saved results of formulas."""

import re
import zipfile
import zlib

DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, OverflowError),
    *(RuntimeError, SyntaxError, TypeError, ValueError),
)
# In a number format; one that is quoted or escaped is only a label.
PERCENT = re.compile(r'(?<!\\)%(?!")')
NO_RESULT = "a formula with no saved result"


def as_shown(fraction: float) -> str:
    """A cell that shows 2.3% holds 0.023, and is passed on as it shows."""
    return f"{100 * fraction:.14e}%"
