"""Is it capelin?"""

import re

# Its TSN and AphiaID, its names, and FAO's code.
_CAPELIN = re.compile(r"162035|126735|capelin|lodde|mallotus|мойва|\bcap\b", re.IGNORECASE)


def is_capelin(species: str) -> bool:
    return bool(_CAPELIN.search(species))
