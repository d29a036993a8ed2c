"""The yearly estimates in the appendix of Tjelmeland (1995)."""

from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.papers import paper_table
from bayes_barents.models.multispecies.form import KT, STATED_CM, STATED_KG, Form

# The first year with half values, and the one whose growth in weight stands in for earlier ones.
_FIRST_YEAR, COD_WEIGHTS_FROM = 1973, 1983


class Printed(NamedTuple):
    """One series: the name of its observed variable, and that of the prior for its median year."""

    variable: str
    usual: str
    label: str
    unit: str


PRINTED = (
    Printed("log_cod_half_value", "half_biomass", "Cod's half values", "log of kt"),
    Printed("log_capelin_half_value", "half_biomass", "Capelin's half values", "log of kt"),
    Printed(
        "unbent_mortality",
        "capelin_mortality",
        "Capelin's mortality",
        "per quarter, before the softplus",
    ),
    Printed("log_capelin_growth", "capelin_length_growth", "Capelin's growth", "log of cm"),
    Printed("log_cod_mortality", "cod_mortality", "Cod's mortality", "log of rate"),
    Printed("log_cod_length_growth", "cod_length_growth", "Cod's growth in length", "log of cm"),
    Printed("log_cod_weight_growth", "cod_weight_growth", "Cod's growth in weight", "log of g"),
)


def yearly_table(scaling: float, species: str) -> pd.DataFrame:
    table = paper_table("published/1995_yearly_parameters")
    chosen = (table.plankton_scaling == scaling) & (table.species == species)
    return table[chosen].set_index("year")


def printed_ssb(form: Form) -> pd.Series:
    """The capelin's SSB (million tonnes) that the paper's model had, by inverting eq. 7."""
    capelin = yearly_table(form.printed_scaling, "capelin")
    return capelin.half_biomass_million_t / (form.table_6["P13"][1] / capelin.recruits_billions - 1)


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
