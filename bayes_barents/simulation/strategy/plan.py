"""What `simulate strategy` is asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.files import read_toml
from bayes_barents.formatting import listing
from bayes_barents.inference.result import Fit
from bayes_barents.models.definition import Settings
from bayes_barents.models.multispecies.options import Options as FitOptions
from bayes_barents.models.multispecies.records import MODEL
from bayes_barents.models.specification import Specification, settings_of, specify
from bayes_barents.resources import bundled

MOST_COD_F = 3
_FEWEST_COUNTED_YEARS = 10
_CodF = Annotated[float, Field(ge=0, le=MOST_COD_F)]
_Kt = Annotated[float, Field(ge=0)]
_Rising = AfterValidator(lambda values: sorted({*values}))


def _as_list(given: Any) -> Any:
    """One number, a range or an array will do."""
    is_numbers = isinstance(given, Real | range | tuple | np.ndarray)
    return np.atleast_1d(given).tolist() if is_numbers else given


_Listed = BeforeValidator(_as_list)


class Options(Settings):
    sequences: int = Field(ge=10, le=1_000_000)
    dropped_years: int = Field(ge=0)
    years: int = Field(le=1000)
    scenario_years: bool
    cod_f: Annotated[list[_CodF], _Listed, _Rising]
    escapement: Annotated[list[_Kt], _Listed, _Rising]
    precautionary_escapement: Annotated[list[_Kt], _Listed, _Rising]
    risk: float = Field(gt=0, le=0.5)
    minimum_quota: _Kt
    usual_cod_f: _CodF
    cod_selection_age: float = Field(ge=3, le=8)
    cod_selection_slope: float = Field(gt=0, le=10)
    survey_cv: float = Field(ge=0, le=2)
    cod_cv: float = Field(ge=0, le=2)
    limit: _Kt
    collapse_years: int = Field(ge=1)

    @field_validator("years")
    @classmethod
    def _leaves_some(cls, years: int, known: ValidationInfo) -> int:
        if years < (least := known.data.get("dropped_years", 0) + _FEWEST_COUNTED_YEARS):
            raise ValueError(f"give {least} or more, so that enough are left after dropped_years")
        return years

    @field_validator("collapse_years")
    @classmethod
    def _can_happen(cls, years: int, known: ValidationInfo) -> int:
        counted = known.data.get("years", years) - known.data.get("dropped_years", 0)
        if years > counted:
            raise ValueError(f"give at most the {counted} years that are counted")
        return years


@dataclass(frozen=True)
class Plan:
    options: Options
    spec: Specification  # of the fit, which is to be made unless it is `given`
    given: Fit | None
    data: Dataset


def planned(
    changes: Mapping[str, Any], fits: Sequence[Fit], data: DataSource | None, seed: int | None
) -> Plan:
    """`changes` are by section, for the simulation and for its fit alike."""
    stated = changes.get("options", {})
    require_kind(stated, Mapping, "Options are given by name")
    valid = [*Options.model_fields, *FitOptions.model_fields]
    for name in stated.keys() - {*valid}:
        raise unknown_name("option", name, valid, "[options]")
    own = {name: value for name, value in stated.items() if name in Options.model_fields}
    defaults = read_toml(bundled("models") / "strategy.toml")
    options = settings_of(Options, "options", defaults, [({"options": own}, "")])
    of_fit = {**changes, "options": {name: stated[name] for name in stated if name not in own}}

    for fit in fits:
        require_kind(fit, Fit, "A simulation reuses a Fit, from `fit` or `load_fit`")
    if [fit.model for fit in fits] not in ([], [MODEL]):
        models = listing(fit.model for fit in fits)
        raise InputError(f"The strategies run on one fit of {MODEL}, and not on {models}.")
    given = fits[0] if fits else None
    spec = specify(given.spec if given else MODEL, of_fit)
    idle = [f"{section}.{name}" for section, entries in of_fit.items() for name in entries]
    if given and (idle := idle + ["The data (--data)"] * (data is not None)):
        raise InputError(
            f"{listing(idle)} would change the {MODEL} fit, which is given by --fit (fits). "
            "Leave out the one or the other."
        )
    if seed is not None:
        spec = specify(spec, {"sampler": {"seed": seed}})
    tables = given.data if given else load_data("papers" if data is None else data)
    return Plan(options, spec, given, tables)
