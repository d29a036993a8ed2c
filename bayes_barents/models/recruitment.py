"""Recruits from spawners (Hamre and Tjelmeland 1982, §3.3)."""

from typing import Literal

import pymc as pm

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations.recruitment import beverton_holt, ricker
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.definition import ModelDefinition, Published, Quantity, Settings
from bayes_barents.models.specification import Specification
from bayes_barents.models.variables import constant, from_jax, prior

CURVES = {"beverton_holt": beverton_holt, "ricker": ricker}
CURVE_NAMES = {"beverton_holt": "Beverton–Holt", "ricker": "Ricker"}


class Options(Settings):
    curve: Literal["beverton_holt", "ricker"]
    likelihood: Literal["least_squares", "lognormal"]


def build(data: Dataset, spec: Specification) -> pm.Model:
    series = data.require("stock_recruitment", "recruitment")
    failed = series.year[series.recruits_billions == 0]
    if spec.options.likelihood == "lognormal" and len(failed):
        raise InputError(
            f"stock_recruitment has no recruits from {year_ranges(failed)}, which a lognormal "
            "error cannot give. Use options.likelihood=least_squares."
        )
    with pm.Model(coords={"year": series.year.to_numpy()}) as model:
        expected = from_jax(CURVES[spec.options.curve])(
            constant("spawners", series.spawning_biomass_kt, "year"),
            prior(spec, "max_recruitment"),
            prior(spec, "half_biomass"),
        )
        pm.Deterministic("expected_recruitment", expected, dims="year")
        sigma = prior(spec, "sigma")
        observed = series.recruits_billions.to_numpy()
        if spec.options.likelihood == "least_squares":
            pm.Normal("recruits", expected, sigma, observed=observed, dims="year")
        else:
            pm.LogNormal("recruits", pm.math.log(expected), sigma, observed=observed, dims="year")
    return model


def quantities(options: Options) -> dict[str, Quantity]:
    sigma_unit = "billions" if options.likelihood == "least_squares" else "log scale"
    return {
        "max_recruitment": Quantity("Maximum recruitment", "billions", main=True),
        "half_biomass": Quantity("Spawners for half the maximum", "kt", main=True),
        "sigma": Quantity("Scatter about the curve", sigma_unit, main=True),
        "expected_recruitment": Quantity("Recruitment on the curve", "billions"),
    }


def published(options: Options) -> list[Published]:
    if options.curve != "beverton_holt":
        return []
    base = paper_table("published/1982_recruitment_parameters").set_index("case").loc["base"]
    return [
        Published("max_recruitment", None, 10 * base.max_recruitment_1e10),
        Published("half_biomass", None, 1000 * base.half_biomass_million_t),
    ]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    errors = {
        "least_squares": (
            "Errors are normal with one spread, as least squares assumes. The curve is the mean, "
            "and a predicted year class can fall below zero."
        ),
        "lognormal": (
            "Errors are lognormal. The curve is the median; the mean is exp(σ²/2) times it."
        ),
    }
    return [
        f"Recruits at age 2 follow a {CURVE_NAMES[spec.options.curve]} curve of spawning biomass, "
        f"the same in all the years ({year_ranges(data['stock_recruitment'].year)}).",
        errors[spec.options.likelihood],
        "Spawning biomass is taken as known. It is itself an estimate, so the intervals are, if "
        "anything, too narrow.",
        "Year classes are independent of each other. Herring and temperature are left out.",
    ]


DEFINITION = ModelDefinition(
    title="Recruitment",
    paper="Hamre and Tjelmeland (1982)",
    tables=("stock_recruitment",),
    options=Options,
    signed_priors=frozenset(),
    build=build,
    quantities=quantities,
    observations={"recruits": Quantity("Recruits at age 2", "billions")},
    published=published,
    assumptions=assumptions,
)
