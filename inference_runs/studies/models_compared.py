"""Five models' estimates of the same winters, from the public data."""

import xarray as xr

import bayes_barents as bb
from studies.beside_paper import NOT_APPLICABLE, posterior_of
from studies.toolkit import Results, study, table

YEARS = (1985, 1988, 1991, 1992, 1993)
MODELS = ("assessment", "consumption", "cohort", "predation", "multispecies")
CONSUMERS = {
    "assessment": "Immature outside the Svalbard area, and some mature",
    "consumption": "All immature",
    "predation": "Those in the spawners' path; only mature capelin count",
    "multispecies": "Immature outside the Svalbard area",
}


def by_year(draws: xr.DataArray) -> list[str]:
    draws = draws.rename({draws.dims[-1]: "winter"})
    return [
        bb.estimate(draws.sel(winter=year)) if year in draws.winter else NOT_APPLICABLE
        for year in YEARS
    ]


@study(*MODELS)
def models_compared() -> Results:
    draws = {model: posterior_of(model, "public") for model in MODELS}
    ssb = (
        [f"`{model}`", *by_year(own.spawning_biomass / own.get("acoustic_scaling", 1))]
        for model, own in draws.items()
    )
    eaten = (
        [f"`{model}`", cod, *by_year(own.get("immature_cod_consumption", own.consumption))]
        for model, cod in CONSUMERS.items()
        for own in [draws[model]]
    )
    years = [*map(str, YEARS)]
    return {
        "ssb": table(["Model", *years], ssb),
        "consumption": table(["Model", "Which cod", *years], eaten, labels=2),
    }
