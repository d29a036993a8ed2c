"""A hierarchical model of the yearly values in the paper's appendix."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm

from bayes_barents.datasets.papers import paper_table
from bayes_barents.models.multispecies.form import KT, STATED_CM, STATED_KG, Form, unbent
from bayes_barents.models.multispecies.years import named_values, report_correlations
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax

OWN_PRIORS = (
    "cod_mortality_sd",
    "cod_length_growth",
    "cod_length_growth_sd",
    "cod_growth_correlation",
)
# The first year with half values, and the one whose growth in weight stands in for earlier ones.
_FIRST_YEAR, _COD_WEIGHTS_FROM = 1973, 1983


class Printed(NamedTuple):
    """Of each series: its observed variable, and the named value that is its median year."""

    variable: str
    usual: str
    label: str
    unit: str


PRINTED = (
    Printed("log_cod_half_value", "half_biomass", "Cod's half values", "log of kt"),
    Printed("log_capelin_half_value", "half_biomass", "Capelin's half values", "log of kt"),
    Printed("unbent_mortality", "capelin_mortality", "Capelin's mortality", "per quarter, unbent"),
    Printed("log_capelin_growth", "capelin_length_growth", "Capelin's growth", "log of cm"),
    Printed("log_cod_mortality", "cod_mortality", "Cod's mortality", "log of rate"),
    Printed("log_cod_length_growth", "cod_length_growth", "Cod's growth in length", "log of cm"),
    Printed("log_cod_weight_growth", "cod_weight_growth", "Cod's growth in weight", "log of g"),
)


def yearly_table(scaling: float, species: str) -> pd.DataFrame:
    table = paper_table("published/1995_yearly_parameters")
    chosen = (table.plankton_scaling == scaling) & (table.species == species)
    return table[chosen].set_index("year")


def printed_years(form: Form) -> pd.DataFrame:
    """The series in the units of their named values; missing where the paper had no data."""
    cod, capelin = (yearly_table(form.printed_scaling, of) for of in ("cod", "capelin"))
    of = form.table_6
    cm = STATED_CM ** of["P5"][:2]
    grams = KT * (1 - of["P10"][0]) * STATED_KG[0] ** of["P9"][0]
    columns = [
        KT * cod.half_biomass_million_t,
        KT * capelin.half_biomass_million_t,
        capelin.mortality_per_quarter,
        cm[1] * capelin.length_growth,
        cod.mortality_per_quarter,
        cm[0] * cod.length_growth,
        grams * cod.weight_growth,
    ]
    return pd.DataFrame(dict(zip(form.series, columns, strict=True))).loc[_FIRST_YEAR:]


def on_normal_scales(values: Any) -> Any:
    """The series run along the last axis."""
    is_mortality = np.array([printed.usual == "capelin_mortality" for printed in PRINTED])
    return jnp.where(jnp.broadcast_to(is_mortality, values.shape), unbent(values), jnp.log(values))


def build(form: Form, spec: Specification) -> pm.Model:
    table = printed_years(form)
    unknown_years = int(table.iloc[:, -1].isna().sum())
    # Only the resampled years use these: the paper's stand-in for the years that it lacks.
    filled = np.asarray(on_normal_scales(table.fillna(table.loc[_COD_WEIGHTS_FROM]).to_numpy()))

    def conditionals(v: dict[str, Any], values: Any) -> tuple[Any, Any, Any]:
        usual = on_normal_scales(jnp.hstack([v[printed.usual] for printed in PRINTED[1:]]))[None]
        mean, sd = form.autoregression(v).conditionals(values - usual, unknown_years)
        return usual + mean, sd, values - usual

    with pm.Model(coords={"year": table.index.to_numpy()}) as model:
        v = named_values(spec, form, OWN_PRIORS)
        herring = yearly_table(form.printed_scaling, "herring").recruits_billions
        constant("herring_recruits", herring[table.index], "year")
        mean, sd, departures = from_jax(conditionals)(
            v, constant("printed", filled, "year", "series")
        )
        pm.Deterministic("departures", departures, dims=("year", "series"))
        report_correlations(form, v)
        add_coordinates(weight_year=table.index[unknown_years:])
        for at, printed in enumerate(PRINTED):
            first, dim = (unknown_years, "weight_year") if printed is PRINTED[-1] else (0, "year")
            known = (slice(first, None), at)
            pm.Normal(printed.variable, mean[known], sd[known], observed=filled[known], dims=dim)
    return model
