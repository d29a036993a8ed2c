"""Recruits from spawners (Hamre and Tjelmeland 1982, §3.3)."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import year_ranges
from bayes_barents.models import cohort
from bayes_barents.models.recruitment.model import build
from bayes_barents.models.recruitment.series import Options, series_of
from bayes_barents.specification.definition import (
    ModelDefinition,
    Published,
    Quantity,
    Specification,
)

CURVE_NAMES = {"beverton_holt": "Beverton–Holt", "ricker": "Ricker"}
_ERRORS = {
    "least_squares": (
        "Errors are normal with one spread, as least squares assumes. The curve is the mean, "
        "and a predicted year class can fall below zero."
    ),
    "lognormal": "Errors are lognormal. The curve is the median; the mean is exp(σ²/2) times it.",
    "gamma": (
        "Errors are gamma, and each year class repeats a share of the last one's departure from "
        "the curve. The curve is the long-run mean. Checks score a year class given the one before."
    ),
}
# The paper's runs, by the options survey_scale and spawner_mortality.
_PAPERS_CASES = {
    (1, "same"): "base",
    (1.5, "same"): "survey_x1.5",
    (1, 0.1): "spawner_mortality_0.1",
}


def quantities(options: Options) -> dict[str, Quantity]:
    sigma_unit = "log scale" if options.likelihood == "lognormal" else "billions"
    own = {
        "max_recruitment": Quantity("Maximum recruitment", "billions", main=True),
        "half_biomass": Quantity("Spawners for half the maximum", "kt", main=True),
        "sigma": Quantity("Scatter about the curve", sigma_unit, main=True),
        "recruitment_cv": Quantity("Scatter of year classes", "CV", main=True),
        "autocorrelation": Quantity("Autocorrelation of year classes", "share", main=True),
        "expected_recruitment": Quantity("Recruitment on the curve", "billions"),
    }
    return own | {
        name: quantity._replace(main=False)
        for name, quantity in cohort.QUANTITIES.items()
        if name not in (*cohort.OWN_PRIORS, "recruits")
    }


def printed_curve(options: Options) -> list[Published]:
    case = _PAPERS_CASES.get((options.survey_scale, options.spawner_mortality))
    if options.curve != "beverton_holt" or not case:
        return []
    row = paper_table("published/1982_recruitment_parameters").set_index("case").loc[case]
    return [
        Published("max_recruitment", None, 10 * row.max_recruitment_1e10),
        Published("half_biomass", None, 1000 * row.half_biomass_million_t),
    ]


def curve_assumptions(data: Dataset, spec: Specification) -> list[str]:
    series = series_of(data, spec.options, spec.model)
    parents = (
        "Parents and recruits come from the surveys, not from stock_recruitment. The cohorts are "
        "fitted together with the curve, so the parents' uncertainty is part of its own."
        if series.from_surveys
        else "Spawning biomass is taken as known. It is itself an estimate, so the intervals are, "
        "if anything, too narrow."
    )
    independent = "Year classes are independent of each other. " * (series.likelihood != "gamma")
    return [
        f"Recruits at age 2 follow a {CURVE_NAMES[spec.options.curve]} curve of spawning biomass, "
        f"the same in all the years ({year_ranges(series.recruits.index)}).",
        _ERRORS[series.likelihood],
        parents,
        f"{independent}Herring and temperature are left out.",
    ]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    from_surveys = series_of(data, spec.options).from_surveys
    of_surveys = cohort.survey_assumptions(data, spec) if from_surveys else []
    return [*curve_assumptions(data, spec), *of_surveys]


DEFINITION = ModelDefinition(
    title="Recruitment",
    paper="Hamre and Tjelmeland (1982)",
    tables=("stock_recruitment", *cohort.SURVEY_TABLES),
    options=Options,
    includes=("cohort",),
    leaves_out=cohort.OWN_PRIORS,
    signed_priors=cohort.SIGNED_PRIORS,
    share_priors=("autocorrelation", *cohort.SHARE_PRIORS),
    build=build,
    quantities=quantities,
    observations={"recruits": Quantity("Recruits at age 2", "billions"), **cohort.SURVIVORS},
    published=lambda options: [*printed_curve(options), *cohort.published(options)],
    assumptions=assumptions,
    assumed_errors=cohort.DEFINITION.assumed_errors,
)
