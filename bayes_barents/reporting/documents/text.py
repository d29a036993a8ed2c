"""Text for the XML of a workbook or a document."""

import re

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    """XML cannot hold control characters, so each is shown as a replacement mark."""
    return _FORBIDDEN.sub("\N{REPLACEMENT CHARACTER}", text)
