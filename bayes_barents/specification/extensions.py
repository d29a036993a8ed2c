"""What can still be done with a fit whose user's code was not saved with it."""

from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.runtime.replacing import replacements
from bayes_barents.specification.definition import Specification


def has_its_equations(spec: Specification) -> bool:
    """Whether the equations in force are those that the fit was made with."""
    return spec.extension.equations == replacements()


def require_its_equations(spec: Specification, consequence: str) -> None:
    """Raise an error that says "so `consequence`", unless `has_its_equations`."""
    if has_its_equations(spec):
        return
    if spec.extension.equations.keys() == (now := replacements()).keys():
        differing = [name for name in now if now[name] != spec.extension.equations[name]]
        raise InputError(
            f"What replaces {listing(differing)} now differs from what this {spec.model} fit was "
            f"made with, in its code or in a value that it reads, so {consequence}. Restore that "
            "function, or fit again."
        )
    if spec.extension.equations:
        raise InputError(
            f"This {spec.model} fit replaced {listing(spec.extension.equations)} with code that "
            f"is not in force now, so {consequence}. Do it within the same `replace_equations`."
        )
    raise InputError(
        f"This {spec.model} fit was made without replacing {listing(replacements())}, so "
        f"{consequence} here. Do it outside `replace_equations`, or fit again within it."
    )


def require_its_code(spec: Specification) -> None:
    """Raise an error unless the specification is enough to build its model again."""
    if spec.extension.has_variables:
        raise InputError(
            f"This {spec.model} fit was extended by a script, which {spec.extension}. A fit holds "
            "no code, so it cannot be fitted again from its specification. Run that script with "
            "the other data, options or last year instead."
        )
    require_its_equations(spec, "it cannot be fitted again")


def extension_caution(spec: Specification) -> list[str]:
    """What the reader of a fit must know if it is not of one of the package's own models."""
    if spec.users_model:
        return [f"{spec.model} is a user's own model, and no part of bayes-barents."]
    text = (
        f"This {spec.model} fit was extended by a user's script, which {spec.extension}. Its "
        "figures are not those of the standard model, which is the one that the text describes."
    )
    return [text] * bool(spec.extension)
