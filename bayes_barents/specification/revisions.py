"""A model's revisions. Each older one is a set of options and priors of today's code.

models/revisions/MODEL_N.toml has the defaults in which revision N differs from revision N + 1.
A line like = "PART" there stands for the file of a model that it includes.
"""

from collections.abc import Mapping
from functools import cache
from numbers import Integral
from typing import Any

from bayes_barents.errors import InputError
from bayes_barents.runtime.files import read_toml
from bayes_barents.runtime.resources import bundled
from bayes_barents.specification.definition import FIRST_REVISION
from bayes_barents.specification.registry import MODELS, default_specification_file


@cache
def current_revision(model: str) -> int:
    """The revision that a model is fitted in unless another is asked for. A user's has only one."""
    if model not in MODELS:
        return FIRST_REVISION
    return read_toml(default_specification_file(model))["revision"]


def checked_revision(model: str, revision: Any, where: str = "") -> int:
    """`revision`, or an error that starts with `where` if this version lacks it."""
    newest = current_revision(model)
    is_whole = isinstance(revision, Integral) and not isinstance(revision, bool)
    if is_whole and FIRST_REVISION <= revision <= newest:
        return int(revision)
    known = "only revision 1" if newest == FIRST_REVISION else f"the revisions 1 to {newest}"
    remedy = " If a later version made it, upgrade bayes-barents." * (
        is_whole and revision > newest
    )
    raise InputError(f"{where}The revision is {revision!r}, and {model} has {known}.{remedy}")


def revision_written_for(model: str, stated: Mapping[str, Any]) -> Any:
    """The revision that a specification names, or else the current one.

    A copy of a first default file names none, and is known by the priors that it spells out.
    """
    if "revision" in stated:
        return stated["revision"]
    priors, newest = stated.get("priors"), current_revision(model)
    if newest > FIRST_REVISION and isinstance(priors, Mapping):
        replaced = _differences(model, FIRST_REVISION).get("priors", {})
        if any(priors.get(name) == entry for name, entry in replaced.items()):
            return FIRST_REVISION
    return newest


def as_of_revision(defaults: Mapping[str, Any], revision: int) -> dict[str, Any]:
    """A model's default specification as it stood in that revision."""
    found = dict(defaults)
    for older in range(found["revision"] - 1, revision - 1, -1):
        differences = _differences(found["model"], older)
        for section in differences.keys() - {"fault"}:
            found[section] = found[section] | differences[section]
    return found | {"revision": revision}


def older_revision_caution(model: str, revision: int) -> list[str]:
    """What the reader of a fit must know if its model has been revised since."""
    if revision == (newest := current_revision(model)):
        return []
    return [
        f"This fit is of an older revision of {model}: revision {revision}, where the current one "
        f"is {newest}. It gives the figures and the advice of that revision. "
        f"{_differences(model, revision)['fault']} To update a saved fit, run "
        f"'bayes-barents fit FIT_DIR --set revision={newest}'. Give --data too, because a "
        "saved fit holds only the tables that its own revision read."
    ]


def _differences(model: str, revision: int) -> dict[str, Any]:
    found = read_toml(bundled("models") / "revisions" / f"{model}_{revision}.toml")
    return _differences(found["like"], revision) if "like" in found else found
