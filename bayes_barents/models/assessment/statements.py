"""What a reader of an assessment must be told of its inputs."""

import numpy as np

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import listing, number, percent, year_ranges
from bayes_barents.models.assessment.data.cod import ASSUMED_MATURE_RATIO
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.assessment.data.indices import index_years
from bayes_barents.models.assessment.observations import (
    OBSERVATIONS,
    is_last_winter_fitted,
    is_last_winter_observed,
    observed_winters,
    spawning_surveys,
)
from bayes_barents.models.common.recent_cod import second_hand_sentence
from bayes_barents.specification.definition import Specification

_PROCESSES = ("recruitment", "mortality", "growth")


def cautions(data: Dataset, spec: Specification) -> list[str]:
    """Reasons to distrust the advice from these data."""
    history, options = history_of(data, spec.options), spec.options
    found, last = [], history.years[-1]
    carried = history.predators.carried_forward(history.springs)
    if options.last_year != "auto":
        has_cod = options.coming_cod and last + 1 not in carried
        found.append(
            f"This is a rerun of the autumn of {last}, without anything observed later"
            f"{f' but the cod of {last + 1}' * has_cod}. The figures up to then, the cod's above "
            "all, are later revisions, so it knows more than anyone did at the time."
        )
    if len(carried):
        found.append(
            f"The data have no cod for {year_ranges(carried)}, so the last record before is "
            "carried forward, with an error that grows each year."
            + " Add the cod assessment's forecast to cod_at_age."
            * (options.last_year == "auto")
        )
    if history.surveys.unsurveyed[-1]:
        found.append(f"There is no survey of {last}, so the stock is forecast from earlier ones.")
    elif np.isnan(history.surveys.numbers[-1]).all():
        found.append(f"The survey of {last} has no numbers at age, only a biomass above 14 cm.")
    if (latest := history.data.rows("capelin_catch").year.max()) > last + 1:
        found.append(
            f"The last survey is of {last}, so the advice is for {last + 1}, though the catches go "
            f"on to {latest}. Add the later surveys. If there were none, "
            "'fit assessment --last-year YEAR' forecasts across the gap."
        )
    if joint := history.catches.last_joint_kt:
        found.append(
            f"The {number(joint)} kt of autumn+winter {last + 1} count as winter's, and catch "
            "options replace them. Give what was taken in October–December as `autumn`."
        )
    if last in history.catches.assumed_kt.index:
        found.append(assumed_catches(history)[-1])
    if history.surveys.coverage.low[-1] < 1:
        found.append(f"{_coverage(history, -1)} The advice rests on that judgement.")
    return [*found, *_unnamed_series(history), *_indices_outside(history)]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    """What the model takes for granted, and what stands in for each gap in these data."""
    history, options = history_of(data, spec.options), spec.options
    split = listing(percent(share / sum(options.catch_split)) for share in options.catch_split)
    takers = [
        "immature cod",
        *["mature cod"] * _is_in_use(spec, "mature_cod_feeding"),
        *["other predators"] * _is_in_use(spec, "other_predation"),
    ]
    varies = options.ogive == "fitted" and _is_in_use(spec, "maturing_length_sd")
    return [
        f"The surveys run from {history.years[0]} to {history.years[-1]}. {scale_sentence(spec)}",
        level_sentence(history),
        f"From January to March, {listing([*takers, 'the fishery'])} take the maturing stock. "
        f"A winter's catch is split {split} over those months. Fish that spawn then die.",
        f"The ogive {'moves between years' if varies else 'is the same in every year'}. Surveyed "
        "lengths and weights are taken as exact, so the intervals leave out any error in them.",
        _last_winter(history, spec),
        *stand_ins(history),
        *_spawning_surveys(history),
        *_users_series(history),
        *[
            "The data have no cod by age, so mature cod are assumed to "
            f"have {ASSUMED_MATURE_RATIO:g} times the predation ability of the immature."
        ]
        * ("mature cod" in takers and not history.predators.has_ages),
    ]


def stand_ins(history: History, first: float = -np.inf) -> list[str]:
    """What is assumed in place of each gap in the data, from the year `first` on."""
    partial = np.flatnonzero((history.surveys.coverage.low < 1) & (history.years >= first))
    winters = history.springs[history.springs >= first]
    cod = history.data.rows("cod_at_age")
    known = cod.year[cod.svalbard_fraction.notna()]
    unknown = np.setdiff1d(np.intersect1d(winters, cod.year), known)
    taken = "the mean of other years" if len(known) else "none"
    return [
        *_gaps(history, first),
        *(_coverage(history, int(at)) for at in partial),
        *assumed_catches(history, first),
        *second_hand_sentence(history.data, winters),
        *[f"The share of the cod near Svalbard in {year_ranges(unknown)} is taken as {taken}."]
        * bool(len(unknown)),
    ]


def scale_sentence(spec: Specification) -> str:
    if spec.priors["acoustic_scaling"].parameters.get("c") == 1:
        return "The survey is taken as absolute, which is the scale that the escapement was set on."
    return (
        "Biomasses are on the true scale, so the escapement is multiplied by the acoustic scaling."
    )


def level_sentence(history: History) -> str:
    """What the level of SSB rests on, which the autumn surveys and the stomachs do not fix."""
    survived = history.springs[history.is_evidence]
    surveyed = observed_winters(history, "log_spawning_survey")
    grounds = [
        *[f"the evidence that the stock survived the winters of {year_ranges(survived)}"]
        * bool(len(survived)),
        *[f"the spawning surveys of {year_ranges(surveyed)}"] * bool(len(surveyed)),
        "the priors of maturation and winter losses",
    ]
    return (
        "The autumn surveys do not fix the level of the spawning-stock biomass (SSB). It rests on "
        f"{listing(grounds)}. The advice moves with those choices."
    )


def assumed_catches(history: History, first: float = -np.inf) -> list[str]:
    """A sentence for each past winter whose catch is assumed."""
    return [
        f"The catch of {year} is not on record, and is assumed to be {kt:,g} kt."
        for year, kt in history.catches.assumed_kt.items()
        if first <= year < history.springs[-1]
    ]


def _spawning_surveys(history: History) -> list[str]:
    cells = spawning_surveys(history)
    described = [
        f"{number(np.exp(value))} kt in {history.springs[at]} (CV {np.expm1(variance) ** 0.5:.2f})"
        for value, variance, at, _ in zip(*cells, strict=True)
    ]
    return [f"The spawning surveys enter as {listing(described)}."] * bool(described)


def _users_series(history: History) -> list[str]:
    def known(table: str, name: str, years: np.ndarray) -> str:
        rows = history.data[table]
        return year_ranges(np.intersect1d(rows.year[rows.series == name], years))

    years, options = history.years, history.options
    return [
        *(
            f"The index {name} of {known('survey_indices', name, index_years(history, name))} is "
            f"taken as proportional to {measure}, with one catchability for all years."
            for name, measure in options.indices.items()
        ),
        *(
            f"The series {name} of {known('covariates', name, years - (process == 'recruitment'))} "
            f"is a covariate of {process}. In other years it is unknown, which adds to the error."
            for process in _PROCESSES
            for name in getattr(options, f"{process}_covariates")
        ),
    ]


def _unnamed_series(history: History) -> list[str]:
    options = history.options
    covariates = [name for of in _PROCESSES for name in getattr(options, f"{of}_covariates")]
    indices = [*options.indices, *(kind.name for kind in OBSERVATIONS if not kind.read)]
    return [
        f"The table {table} has {listing(idle)}, which no option names, so the fit does not use it."
        for table, named in (("covariates", covariates), ("survey_indices", indices))
        if (idle := sorted({*history.data.rows(table).series} - {*named}))
    ]


def _indices_outside(history: History) -> list[str]:
    """Nothing is said of the years that the options themselves have cut off."""
    rows, options, found = history.data.rows("survey_indices"), history.options, []
    for name in options.indices:
        years, own = index_years(history, name), rows.year[rows.series == name]
        is_early = (own < years[0]) & (options.first_year == "auto")
        if len(outside := own[is_early | ((own > years[-1]) & (options.last_year == "auto"))]):
            found.append(
                f"The index {name} of {year_ranges(outside)} is not used, since the surveys allow "
                f"only {year_ranges(years)}."
            )
    return found


def _is_in_use(spec: Specification, prior: str) -> bool:
    return spec.priors[prior].parameters.get("c") != 0


def _coverage(history: History, at: int) -> str:
    low, high = (percent(float(bound[at])) for bound in history.surveys.coverage[:2])
    share = f"between {low} and {high} of the stock"
    if not history.surveys.is_coverage_unknown[at]:
        share = f"{low} of the stock"
    return f"The survey of {history.years[at]} is taken to have covered {share}."


def _last_winter(history: History, spec: Specification) -> str:
    spring, catches = history.springs[-1], history.catches
    assumed = catches.assumed_kt.get(spring, 0)
    parts = ["its recorded catch"] * catches.is_last_winter_recorded
    parts += [f"an assumed catch of {number(assumed)} kt"] * bool(assumed)
    catch = listing(parts) or "no catch"
    basis = "Its mortality, predation and cod are drawn afresh."
    if is_last_winter_observed(history):
        basis = "Its own observations are already in the fit."
    elif is_last_winter_fitted(history, spec):
        basis = "Its mortality, predation and cod are those of the posterior's draws."
    return (
        f"The fit's spring of {spring} has {catch}. A catch option is the whole winter's, in "
        f"place of that. {basis}"
    )


def _gaps(history: History, first: float) -> list[str]:
    surveys, years = history.surveys, history.years
    seen = observed_winters(history, "log_stomach_ratio", "log_eaten")
    listed = {
        "There was no survey in {}.": years[surveys.unsurveyed],
        "The data have no lengths for {}. Each age's lengths are taken as normal, around an "
        "estimated mean.": years[~surveys.has_lengths & ~surveys.unsurveyed],
        "The numbers at age of {} are taken as rounded, which adds to their error.": (
            years[surveys.rounding > 0]
        ),
        "In {} each age has its own stated CV. The least of them is taken as shared by all ages.": (
            years[surveys.has_cv_by_age & ~surveys.has_correlations]
        ),
        "In {} each age has its own stated CV, and the correlations between ages set how much of "
        "it they share.": years[surveys.has_correlations],
        "In {} the stated maturing biomass is not that of the lengths, so the fish above 14 cm "
        "are scaled to it.": years[surveys.revision != 1],
        "The catch of {} is not known by season, so its shares are uncertain.": (
            history.catches.unsplit_years
        ),
        "No catch is on record for October–December of {}, so none is assumed.": (
            history.catches.unrecorded_autumns
        ),
        "There are no data on what cod ate in {}, so it is predicted from the other winters.": (
            np.setdiff1d(history.springs[:-1], seen)
        ),
    }
    kept = {text: [year for year in when if year >= first] for text, when in listed.items()}
    return [text.format(year_ranges(when)) for text, when in kept.items() if when]
