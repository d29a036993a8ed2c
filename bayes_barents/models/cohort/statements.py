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
from bayes_barents.specification.definition import (
    Specification,
)


def cautions(data: Dataset, spec: Specification) -> list[str]:
    years = surveys_of(data, spec.options).years
    others = {*years, *(years + 1)} - {*PAPERS_SURVEYS}
    if not (spec.options.uses_ratios and others):
        return []
    return [
        f"The least-squares criterion serves only to repeat the paper on "
        f"{year_ranges(PAPERS_SURVEYS)}, and this fit also has {year_ranges(others)}. It divides "
        "by the observation, so predicting too few fish costs little, and mortality comes out too "
        "high. Use options.likelihood=gamma."
    ]


def idle(data: Dataset, spec: Specification) -> list[str]:
    """The options that have no effect beside the others."""
    options = spec.options
    has_no_say = options.uses_ratios or options.spawner_mortality != "same"
    last = data.rows("capelin_at_age").year.max()
    last = last if options.last_year == "auto" else min(last, options.last_year)
    is_all_early = last - 1 <= options.last_early_survey
    cod_years = data.rows("cod_immature").year
    return [
        *["options.spawning_is_evidence"] * bool(options.uses_ratios or is_all_early),
        *["options.cod_predation"] * bool(has_no_say or not (cod_years <= last).any()),
        *["options.last_early_survey"] * options.uses_ratios,
    ]


def survey_assumptions(data: Dataset, spec: Specification) -> list[str]:
    options, surveys = spec.options, surveys_of(data, spec.options, spec.model)
    records, years = records_of(data, surveys), surveys.years
    shape = "at a knife edge" if options.is_knife_edge else "by a logistic ogive"
    varying = "varies between years" if options.mortality_varies else "is that of all years"
    spawners = (
        "as immature fish do"
        if options.spawner_mortality == "same"
        else f"at {as_printed(options.spawner_mortality)} a month from January"
    )
    springs = years[records.has_tonnage] + 1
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
        "A cohort's first count is taken as exact; the error is all put down to the second, and "
        "cohorts err independently.": True,
        f"Parents are mature fish of age 2 and more, which die {spawners}. The survey's error in "
        f"them and in recruits is assumed: a CV of {options.survey_cv:g} where the data give none. "
        "Each past winter is known to have left spawners.": True,
        "What cod eat follows from their immature biomass, and from priors that rest on the "
        "stomachs of 1984–92 (max_cod_ration, predation_half_biomass, predation_cv).": (
            has_cod.any()
        ),
        f"The data have no cod for {year_ranges(springs[~has_cod])}, so those parents die as "
        "immature fish do, and are too large by much of what cod ate.": (
            options.has_cod_predation and not has_cod.all()
        ),
        "That spawners were left counts as evidence: after a heavy catch it favours a lower "
        "maturing length and "
        "mortality, which a survey that finds too few fish would also do (spawning_is_evidence).": (
            surveys.is_spawning_evidence
        ),
        f"The surveys of {year_ranges(years[surveys.has_own_scale])} have a scale of their own "
        "(early_survey_scale), which the catches after them inform. Their parents and recruits are "
        "given as surveyed, and not multiplied by it.": (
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
        f"There is no parent stock for {year_ranges(years[~records.has_tonnage] + 1)}: "
        "capelin_catch lacks that winter or the autumn before it.": not records.has_tonnage.all(),
        f"A count of 0 means fewer than {1000 * DETECTED_BILLIONS:g} million fish.": (
            surveys.year_later[surveys.followed] == 0
        ).any(),
        f"A cohort of {year_ranges(surveys.unseen_years)} had no fish in that survey and some in "
        "the next. It is left out.": len(surveys.unseen_years),
        f"In {year_ranges(unused)} the survey gives recruits only, for want of a neighbour or of "
        "lengths (options.last_year).": unused,
        f"The cohorts of {year_ranges(surveys.without_catch)} are not followed: the data lack the "
        "catch of that autumn or of the summer after it.": len(surveys.without_catch),
    }
    return [text for text, applies in statements.items() if applies]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    statements = survey_assumptions(data, spec)
    used = march_shares(data, surveys_of(data, spec.options)).index + 1
    if len(used):
        statements.append(
            f"The March ages of {year_ranges(used)} give a knife edge for each autumn before. It "
            "bears on the rest only through any rebuilt lengths and catches, which they share."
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
