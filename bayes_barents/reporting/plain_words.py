"""An analyst's sentences as a manager can read them: no files, tables, keys or commands."""

import re
from collections.abc import Iterable, Mapping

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
_UNREAD = re.compile(r"[^,]*: (is not read\. Name it|has .* not read\. Move a table)")
_SUBJECTS = {
    **dict.fromkeys(("capelin_survey", "capelin_at_age", "capelin_maturing"), "the autumn survey"),
    **dict.fromkeys(("cod_at_age", "cod_immature"), "the cod assessment"),
    "capelin_catch": "the catch record",
    "capelin_spawning_survey": "the spawning survey",
    "planned_catch": "the assumed catch",
    "survey_coverage": "the survey's coverage",
}


def sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


def plain(text: str) -> str:
    kept = (one for one in sentences(text) if not _REMEDY.search(one))
    return in_words(_KEYS_IN_BRACKETS.sub("", " ".join(kept)))


def each_plain(texts: Iterable[str]) -> list[str]:
    """A text of which nothing is left is dropped."""
    return [*filter(None, map(plain, texts))]


def in_words(names: str) -> str:
    names = _FILE.sub("an input file", names.replace("`", ""))
    return re.sub(
        r"(?<=[^\W_])_(?!lim\b)(?=[^\W_])", " ", re.sub(r"\b(options|priors)\.", "", names)
    )


def is_of_an_unread_file(warning: str) -> bool:
    return bool(_UNREAD.match(warning))


def plain_warning(warning: str, sources: Mapping[str, str]) -> str:
    """A warning about the data, with its subject and years in place of its file and rows.

    `sources` has the files of each table.
    """
    if is_of_an_unread_file(warning):
        return "An input file was not read, so the advice does not use it."
    file = re.split(r", row|, column| \(\d{4}| \[|: ", warning)[0]
    subjects = {
        words
        for table, words in _SUBJECTS.items()
        if table in file or file in sources.get(table, "")
    }
    subject = subjects.pop() if len(subjects) == 1 else "an input"
    if found := _WARNING.fullmatch(warning):
        return plain(f"Warning: {subject} of {found['years']} {sentences(found['message'])[0]}")
    return plain(f"Warning: {subject} {warning.partition(': ')[2]}")
