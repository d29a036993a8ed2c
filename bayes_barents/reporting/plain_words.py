"""An analyst's sentences as a manager can read them: no files, tables, keys or commands."""

import re

_FILE = re.compile(
    r"[\w.-]+\.(?:csv|tsv|tab|txt|dat|prn|xls[xm]?|ods|rda|rdata|rds|toml|nc)\b", re.I
)
_KEYS_IN_BRACKETS = re.compile(r" \(\w+_\w+(?:, \w+)*\)")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z'])")
# What to do about a finding is for the analyst, whose report has it.
_REMEDY = re.compile(
    r"^(?:Add|Check|Correct|Give|Keep|Map|Move|Name|Remove|Rename)\b|'(?:bayes-barents|fit|check) "
)
_WARNING = re.compile(r".*? \((?P<years>\d{4}[^()]*)\): (?P<message>.*)", re.S)


def sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


def plain(text: str) -> str:
    kept = (one for one in sentences(text) if not _REMEDY.search(one))
    return in_words(_KEYS_IN_BRACKETS.sub("", " ".join(kept)))


def in_words(names: str) -> str:
    names = _FILE.sub("an input file", names.replace("`", ""))
    return re.sub(
        r"(?<=[^\W_])_(?!lim\b)(?=[^\W_])", " ", re.sub(r"\b(options|priors)\.", "", names)
    )


def plain_warning(warning: str) -> str:
    """A warning about the data, with its years in place of its file and rows."""
    if found := _WARNING.fullmatch(warning):
        fish = "cod " if "cod" in warning.partition(",")[0].lower() else ""
        finding = sentences(found["message"])[0]
        return plain(f"Warning about the {fish}data of {found['years']}: an entry {finding}")
    return plain(f"Warning about the data: an input {warning.partition(': ')[2]}")
