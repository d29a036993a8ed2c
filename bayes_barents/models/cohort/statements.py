"""What a reader of a `cohort` fit must be told of its inputs."""

import numpy as np

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import as_printed, listing, year_ranges
from bayes_barents.models.cohort.data.fishery import records_of
from bayes_barents.models.cohort.data.surveys import surveys_of
from bayes_barents.models.cohort.observations.march import march_shares
from bayes_barents.models.cohort.observations.survivors import DETECTED_BILLIONS
from bayes_barents.models.cohort.options import PAPERS_SURVEYS
from bayes_barents.models.cohort.predation import cod_in
from bayes_barents.specification.definition import Specification


def cautions(data: Dataset, spec: Specification) -> list[str]:
    years = surveys_of(data, spec.options).years
    others = {*years, *(years + 1)} - {*PAPERS_SURVEYS}
    if not (spec.options.uses_ratios and others):
        return []
    return [
        f"The least-squares criterion serves only to repeat the paper on "
        f"{year_ranges(PAPERS_SURVEYS)}, and this fit also has {year_ranges(others)}. The "
        "criterion divides by the observation, so predicting too few fish costs little, and "
        "mortality comes out too high. Use options.likelihood=gamma."
    ]


def idle(data: Dataset, spec: Specification) -> list[str]:
    """The options that have no effect, given the other options and the data."""
    options = spec.options
    is_overridden = options.uses_ratios or options.spawner_mortality != "same"
    last = data.rows("capelin_at_age").year.max()
    last = last if options.last_year == "auto" else min(last, options.last_year)
    is_all_early = last - 1 <= options.last_early_survey
    cod_years = data.rows("cod_immature").year
    return [
        *["options.spawning_is_evidence"] * bool(options.uses_ratios or is_all_early),
        *["options.cod_predation"] * bool(is_overridden or not (cod_years <= last).any()),
        *["options.last_early_survey"] * options.uses_ratios,
    ]


def survey_assumptions(data: Dataset, spec: Specification) -> list[str]:
    options, surveys = spec.options, surveys_of(data, spec.options, spec.model)
    records, years = records_of(data, surveys), surveys.years
    shape = "at a knife edge" if options.is_knife_edge else "by a logistic ogive"
    varying = "varies between years" if options.mortality_varies else "is the same in all years"
    spawners = (
        "as immature fish do"
        if options.spawner_mortality == "same"
        else f"at {as_printed(options.spawner_mortality)} a month from January"
    )
    springs = records.springs
    has_cod = np.isfinite(cod_in(data, options, springs))
    if has_cod.any():
        spawners = "from January at the rate that cod and other predators cause"
    returning = "none returns"
    if not options.uses_ratios and spec.priors["returning_share"].quantile(1.0) > 0:
        returning = "a share of the large fish skips spawning and returns (returning_share)"
    unused = {*surveys.at_age.index.get_level_values("year")} - {*years, *(years + 1)}
    unused -= {*surveys.without_catch, *(surveys.without_catch + 1)}
    statements = {
        f"Fish of age {listing(sorted({*options.ages}))} in the surveys of {year_ranges(years)} "
        f"are followed for a year. They mature by length alone, {shape}. All that spawn die, "
        f"and {returning}. "
        f"Mortality is the same at all ages and in all months, and {varying}.": True,
        "A cohort's first count is taken as exact, so all the observation error is put down to the "
        "second. The errors of different cohorts are independent.": True,
        "The spawning-stock biomass (SSB) comes from the maturing fish of age 2 and more, which "
        f"die {spawners}. The survey's error in those fish and in recruitment is assumed: a CV of "
        f"{options.survey_cv:g} where the data give none. The SSB is known to have been above 0 in "
        "each past spring.": True,
        "Consumption by cod follows from their immature biomass, and from priors that rest on the "
        "stomachs of 1984–92 (max_cod_ration, predation_half_biomass, predation_cv).": (
            has_cod.any()
        ),
        f"The data have no cod for {year_ranges(springs[~has_cod])}, so the maturing fish of "
        "those winters die as immature fish do. Their SSB is too large by much of what cod ate.": (
            options.has_cod_predation and not has_cod.all()
        ),
        "The stock's survival of each winter counts as evidence (spawning_is_evidence). After a "
        "heavy catch, that favours a lower maturing length and a lower mortality. A survey that "
        "finds too few fish would have the same effect.": surveys.is_spawning_evidence,
        f"The surveys of {year_ranges(years[surveys.has_own_scale])} have a scale of their own "
        "(early_survey_scale), which the catches after them inform. Their SSB and recruitment are "
        "reported as surveyed, and are not multiplied by that scale.": (
            surveys.has_own_scale.any() and not spec.priors["early_survey_scale"].is_fixed
        ),
        f"The surveys are multiplied by {options.survey_scale:g}.": options.survey_scale != 1,
        f"The data have no length distribution for {year_ranges(years[surveys.rebuilt])}. It is "
        "rebuilt as normal, from each age's mean length or weight and the spread of 1980 "
        "(rebuilt_length_error, rebuilt_spread).": surveys.rebuilt.any(),
        f"The catch after the surveys of {year_ranges(years[records.unaged])} is not known by age. "
        "Its tonnage is shared out as the stock is, with age 2 half as catchable "
        "(catch_at_age_error).": records.unaged.any(),
        f"The catch after the surveys of {year_ranges(years[records.is_unsplit])} is not known by "
        "season (winter_catch_share, autumn_catch_share).": records.is_unsplit.any(),
        f"There is no estimate of the SSB for {year_ranges(years[~records.has_tonnage] + 1)}: "
        "capelin_catch lacks that winter or the autumn before it.": not records.has_tonnage.all(),
        f"A count of 0 means fewer than {1000 * DETECTED_BILLIONS:g} million fish.": (
            surveys.year_later[surveys.followed] == 0
        ).any(),
        f"A cohort of {year_ranges(surveys.unseen_years)} had no fish in that survey and some in "
        "the next. It is left out.": len(surveys.unseen_years),
        f"In {year_ranges(unused)} the survey gives only recruitment, because it has no lengths "
        "or no survey next to it (options.last_year).": unused,
        f"The cohorts of {year_ranges(surveys.without_catch)} are not followed: the data lack the "
        "catch of that autumn or of the summer after it.": len(surveys.without_catch),
    }
    return [text for text, applies in statements.items() if applies]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    statements = survey_assumptions(data, spec)
    used = march_shares(data, surveys_of(data, spec.options)).index + 1
    if len(used):
        statements.append(
            f"The March ages of {year_ranges(used)} give a knife-edge maturing length for each "
            "autumn before. They affect the other estimates only through any rebuilt lengths and "
            "catches, which both parts of the model use."
        )
    return statements


def unused_march_ages(data: Dataset, spec: Specification) -> list[str]:
    used = march_shares(data, surveys_of(data, spec.options)).index + 1
    unused = {*data.rows("capelin_march_ages").year} - {*used}
    return (
        [
            f"The March ages of {year_ranges(unused)} are left out. A year needs a figure for each "
            "of the ages 3, 4 and 5 (0 for none), and the surveys before and after it must be "
            "among those that are fitted (options.first_year, options.last_year)."
        ]
        if unused
        else []
    )
