"""A model's definition, and a specification: one choice of its options and priors."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from bayes_barents.formatting import listing

if TYPE_CHECKING:
    import numpy as np
    import pymc as pm
    import xarray as xr

    from bayes_barents.datasets.dataset import Dataset
    from bayes_barents.specification.priors import Prior

# Of a saved fit that states none.
FIRST_REVISION = 1


class Settings(BaseModel):
    """A section of a specification. Defaults stand in the TOML files, not in the fields."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class SamplerSettings(Settings):
    seed: int = Field(ge=0)
    chains: int = Field(ge=1, le=64)
    draws: int = Field(ge=4)
    tune: int = Field(ge=0)
    target_accept: float = Field(gt=0, lt=1)
    max_extensions: int = Field(ge=0, le=6)


@dataclass(frozen=True)
class Extension:
    """What a user did to a model beyond its options and priors. It is false if that is nothing.

    Attributes
    ----------
    added
        The names of the user's own variables, observations and potentials.
    changed
        Those of the model's own that `pm.do` or `pm.observe` changed.
    equations
        The equations that were replaced, each with a checksum of what replaced it.
    parameters
        The new parameters that those replacements take. Their priors are the specification's.
    """

    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    equations: Mapping[str, str] = field(default_factory=dict)
    parameters: list[str] = field(default_factory=list)

    @property
    def has_variables(self) -> bool:
        """Whether the PyMC model itself was added to or changed."""
        return bool(self.added or self.changed)

    def __bool__(self) -> bool:
        return self.has_variables or bool(self.equations)

    def __str__(self) -> str:
        parts = {
            "adds": [*self.added, *self.parameters],
            "changes": self.changed,
            "replaces": self.equations,
        }
        return "; ".join(f"{verb} {listing(names)}" for verb, names in parts.items() if names)


@dataclass(frozen=True)
class Specification:
    """Everything but the data that decides a fit, and a record of any code that the user added."""

    model: str
    options: Any
    sampler: SamplerSettings
    priors: Mapping[str, Prior]
    revision: int = FIRST_REVISION
    extension: Extension = field(default_factory=Extension)
    # The definition of a model from `register_model`, which another process may not have.
    users_model: ModelDefinition | None = field(default=None, compare=False, repr=False)

    def as_dict(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "revision": self.revision,
            "options": self.options.model_dump(),
            "sampler": self.sampler.model_dump(),
            "priors": {name: prior.as_entry() for name, prior in self.priors.items()},
        }


class Quantity(NamedTuple):
    """Something that is reported. `main` ones lead; the rest are the model's machinery."""

    label: str
    unit: str = ""
    main: bool = False

    def attributes(self, order: int) -> dict[str, Any]:
        """What marks a variable as reported, in a saved file too."""
        return {"long_name": self.label, "units": self.unit, "order": order, "main": int(self.main)}


class Published(NamedTuple):
    """A paper's point estimate of a quantity."""

    variable: str
    year: int | None
    value: float
    is_input: bool = False  # the default prior was taken from it, so agreement says nothing
    group: str = ""


class Drivers(NamedTuple):
    """What decides the coming winters, in terms that all models share.

    Each array broadcasts to (chain, draw, repeat).

    Attributes
    ----------
    october_kt
        The maturing stock on 1 October.
    surveyed_kt
        The part of the stock that the survey measures. Maturation makes the rest of the difference.
    autumn_survival
        The stock on 1 January over that on 1 October.
    cod
        Those that feed, as the billions of cod of 1 kg that would eat as much.
    predation
        The model's own parameters of January to March, as a tree of arrays.
    winter
        From the stock on 1 January, the cod, the predation and the catch, to the balance on
        1 April. That is below 0 by any catch that was not there.
    consumption
        From the same, to what the cod eat.
    """

    october_kt: np.ndarray
    surveyed_kt: np.ndarray
    autumn_survival: np.ndarray
    cod: np.ndarray
    predation: Any
    winter: Callable[[Any, Any, Any, float], np.ndarray]
    consumption: Callable[[Any, Any, Any, float], np.ndarray]


class Projection(NamedTuple):
    """Many possible coming winters, as arrays of shape (chain, draw, repeat)."""

    year: int
    spawning_biomass: Callable[[float], np.ndarray]  # from the catch (kt); never rises with it
    # The same, on the first of each month from October to April, along a new first axis.
    by_month: Callable[[float], np.ndarray] | None = None
    survey_scale: np.ndarray | float = 1.0  # true kt for each kt of the escapement
    drivers: Drivers | None = None  # without them, its advice cannot be taken apart


class Refill(NamedTuple):
    """Other data or options, in a form that a model which is already compiled can take."""

    arrays: Mapping[str, np.ndarray]  # by the names of its data containers
    trimmed: Callable[[xr.Dataset], xr.Dataset]  # a group of its draws, without the filling
    starts: Mapping[str, np.ndarray]  # of the variables whose starting values follow the data
    unfilled: Mapping[str, np.ndarray]  # `arrays`, without the filling


class Frame(NamedTuple):
    """A model with spare room, whose compiled program also takes other data and options."""

    build: Callable[[], pm.Model]
    shapes: Mapping[str, tuple[int, ...]]  # with the priors' forms, they decide the program
    refill: Callable[[Dataset, Specification], Refill | None]  # None for what does not fit


@dataclass(frozen=True)
class ModelDefinition:
    """What the rest of the package needs to know of a model. Only the first six are required."""

    title: str
    tables: tuple[str, ...]
    options: type[Settings]
    build: Callable[[Dataset, Specification], pm.Model]
    quantities: Callable[[Any], Mapping[str, Quantity]]  # from the options
    observations: Mapping[str, Quantity]  # what predictive checks and LOO look at, if present
    paper: str = ""
    signed_priors: frozenset[str] = frozenset()  # the other priors are cut at 0
    published: Callable[[Any], list[Published]] = lambda options: []
    assumptions: Callable[[Dataset, Specification], list[str]] = lambda data, spec: []
    # Of a user's model, in place of a file in models/.
    defaults: Mapping[str, Any] | None = None
    # Reasons to distrust a fit to these data. They are warned of, and head its report.
    cautions: Callable[[Dataset, Specification], list[str]] = lambda data, spec: []
    # Options, and priors of variables that it has all the same, which these data and this form
    # leave without effect. They are named as `--set` names them.
    idle: Callable[[Dataset, Specification], list[str]] = lambda data, spec: []
    includes: tuple[str, ...] = ()  # models whose default options and priors it also has
    leaves_out: tuple[str, ...] = ()  # of those options and priors
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # of priors that take lists
    groups_by_options: Callable[[Any], Mapping[str, tuple[str, ...]]] = lambda options: {}
    share_priors: tuple[str, ...] = ()  # of quantities that cannot exceed 1
    assumed_errors: tuple[str, ...] = ()  # variables that are priors in effect, set by options
    can_be_compared: Callable[[Any], bool] = lambda options: True  # by LOO, from the options
    project: (
        Callable[[xr.Dataset, Dataset, Specification, np.random.Generator, int], Projection] | None
    ) = None
    # Such a model has the option `last_year`, and can be rerun for any past survey.
    frame: Callable[[Dataset, Specification], Frame] | None = None
    # Its draws are so many that they are rounded, and compressed when saved.
    is_rounded: bool = False
    # Other forms that these data allow, as changes of options by their descriptions.
    alternatives: Callable[[Dataset, Any], dict[str, dict[str, Any]]] = lambda data, options: {}
    # Its density holds `chance_of_lasting` where `survival_is_evidence`, with no observed variable.
    is_given_survival: bool = False
    # It hands replaced equations the values of their own parameters.
    takes_own_parameters: bool = False
    # What every output must say, if with these data it only approximates its method.
    approximation: Callable[[Dataset], str] = lambda data: ""
