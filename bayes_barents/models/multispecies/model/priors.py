"""The priors that both forms share: what is assumed, and how years vary."""

from collections.abc import Iterable

import numpy as np
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.equations.autoregression import lkj_shapes
from bayes_barents.errors import InputError
from bayes_barents.models.common.transforms import LinearAbove
from bayes_barents.models.multispecies.form import ByName, Form
from bayes_barents.models.multispecies.groups import FISH, STOCKS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, from_jax, prior, shape_of

_DIMS = {
    "stock": STOCKS,
    "fish": FISH,
    "surveyed_age": tuple(f"age {age}" for age in range(1, 5)),
    "first_capelin_age": tuple(f"age {age}" for age in range(5)),
    "first_cod_age": ("age 0", "age 1"),
}
_DIM_OF = {
    **dict.fromkeys(("half_biomass", "half_value_sd", "half_value_share"), "stock"),
    **dict.fromkeys(("max_recruitment", "temperature_effect", "weight_power"), "stock"),
    **dict.fromkeys(("maturing_length", "maturation_intensity"), "stock"),
    **dict.fromkeys(("recruit_length", "recruit_weight"), "fish"),
    "capelin_number_sd": "surveyed_age",
    "first_capelin": "first_capelin_age",
    "first_cod": "first_cod_age",
}
GROUPS = {name: _DIMS[dim] for name, dim in _DIM_OF.items()}
# The deaths of fry rise in proportion to it.
_SAMPLED = {"fry_suitability_factor": LinearAbove(3)}
_MOST_SHARE = 0.99
_SHARED = (
    *("area", "plankton_suitability", "forage_suitability", "fry_suitability", "food_conversion"),
    *("recruit_length", "recruit_weight", "half_biomass", "half_value_sd", "half_value_power"),
    *("cod_mortality", "capelin_mortality", "capelin_mortality_sd", "cod_weight_growth"),
    *("cod_growth_sd", "capelin_length_growth", "capelin_growth_sd", "correlation_concentration"),
)


def named_values(spec: Specification, form: Form, own: Iterable[str]) -> dict[str, TensorVariable]:
    """The shared priors and a form's `own`, as variables of the current model."""
    names = [*_SHARED, *own]
    add_coordinates(**{_DIM_OF[name]: GROUPS[name] for name in names if name in GROUPS})
    v = {
        name: prior(spec, name, *filter(None, [_DIM_OF.get(name)]), sampled=_SAMPLED.get(name))
        for name in names
    }
    return v | _persistence(spec, form, v["correlation_concentration"])


def _persistence(
    spec: Specification, form: Form, concentration: TensorVariable
) -> dict[str, TensorVariable]:
    for name in ("autocorrelation", "cod_growth_correlation"):
        if not np.all(np.abs(spec.priors[name].quantile(np.array([0.0, 1.0]))) < 1):
            raise InputError(
                f"priors.{name} must lie strictly between -1 and 1. Give TruncatedNormal or "
                "Uniform such bounds, or fix it."
            )
    if np.max(spec.priors["half_value_share"].quantile(0.999)) > _MOST_SHARE:
        raise InputError(
            f"priors.half_value_share must lie within 0–{_MOST_SHARE}. At 1 no year class could "
            "exceed the maximum, and the sampler cannot work at such a hard limit."
        )
    if spec.priors["half_value_power"].quantile(1.0) >= 1:
        raise InputError(
            "priors.half_value_power must lie below 1, or a larger SSB would give fewer recruits. "
            "Give TruncatedNormal or Uniform such a bound, or fix it."
        )
    rows, columns = np.tril_indices(len(form.series), -1)
    pairs = [f"{form.series[c]} with {form.series[r]}" for r, c in zip(rows, columns, strict=True)]
    shapes = lkj_shapes(concentration, form.freely_correlated)
    add_coordinates(
        series=form.series,
        pair=pairs,
        free_pair=pairs[: len(lkj_shapes(0, form.freely_correlated))],
    )
    return {
        "autocorrelation": prior(spec, "autocorrelation", "series"),
        "partial_correlation": pm.Beta(
            "partial_correlation", shapes, shapes, dims="free_pair", shape=shape_of("free_pair")
        ),
    }


def report_correlations(form: Form, v: dict[str, TensorVariable]) -> None:
    def correlations(v: ByName) -> Array:
        root = form.autoregression(v).root
        return (root @ root.T)[np.tril_indices(len(root), -1)]

    pm.Deterministic("correlation", from_jax(correlations)(v), dims="pair")
