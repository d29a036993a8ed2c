"""The labels and units of what `recruitment` reports, and the paper's figures for them."""

from bayes_barents.datasets.papers import paper_table
from bayes_barents.models import cohort
from bayes_barents.models.recruitment.options import Options
from bayes_barents.specification.definition import Published, Quantity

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
        "half_biomass": Quantity("SSB for half the maximum", "kt", main=True),
        "sigma": Quantity("Residual error about the curve", sigma_unit, main=True),
        "recruitment_cv": Quantity("Process error of recruitment", "CV", main=True),
        "autocorrelation": Quantity("Autocorrelation of recruitment", "share", main=True),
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
