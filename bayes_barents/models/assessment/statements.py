"""What a reader of an assessment must be told of its inputs."""

import numpy as np

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import listing, number, percent, year_ranges
from bayes_barents.models.assessment.history import History, history_of
from bayes_barents.models.specification import Specification


def cautions(data: Dataset, spec: Specification) -> list[str]:
    history = history_of(data, spec.options)
    found, last = [], history.years[-1]
    if spec.options.last_year != "auto":
        found.append(
            f"This is a rerun of the autumn of {last}, without anything observed later. The "
            "figures up to then, the cod's above all, are later revisions, so it knows more than "
            "anyone did at the time."
        )
    if len(carried := history.predators.carried_forward(history.springs)):
        found.append(
            f"The data have no cod for {year_ranges(carried)}, so the last record before is "
            "carried forward, with an error that grows each year."
            + " Add the cod assessment's forecast to cod_at_age."
            * (spec.options.last_year == "auto")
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
    if (covered := history.surveys.coverage[-1]) < 1:
        found.append(
            f"The survey of {last} is taken to have covered {percent(covered)} of the stock. The "
            "advice rests on that judgement."
        )
    return found


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    history, options = history_of(data, spec.options), spec.options
    split = listing(percent(share / sum(options.catch_split)) for share in options.catch_split)
    return [
        f"The surveys run from {history.years[0]} to {history.years[-1]}. {scale_sentence(spec)}",
        "From January to March, only immature cod and the fishery take the maturing stock. "
        f"A winter's catch is split {split} over those months. All spawners then die.",
        "The ogive is the same in every year, and surveyed lengths and weights are taken as exact. "
        "The intervals leave out any error in that.",
        _last_winter(history),
        *_gaps(history),
    ]


def scale_sentence(spec: Specification) -> str:
    if spec.priors["acoustic_scaling"].parameters.get("c") == 1:
        return "The survey is taken as absolute, which is the scale that the escapement was set on."
    return (
        "Biomasses are on the true scale, so the escapement is multiplied by the acoustic scaling."
    )


def _last_winter(history: History) -> str:
    spring, catches = history.springs[-1], history.catches
    parts = ["its recorded catch"] * catches.is_last_winter_recorded
    parts += [f"an assumed catch of {number(catches.planned_kt)} kt"] * bool(catches.planned_kt)
    catch = listing(parts) or "no catch"
    basis = "Its mortality, predation and cod are drawn afresh."
    if history.is_last_winter_observed:
        basis = "Its own stomachs, consumption or spawning survey are already in the fit."
    return (
        f"The fit's spring of {spring} has {catch}. A catch option is the whole winter's, in "
        f"place of that. {basis}"
    )


def _gaps(history: History) -> list[str]:
    surveys, years, inputs = history.surveys, history.years, history.inputs
    seen = (inputs.observations[name].place for name in ("log_stomach_ratio", "log_eaten"))
    unseen = np.delete(history.springs, np.union1d(*seen))
    listed = {
        "There was no survey in {}.": years[surveys.unsurveyed],
        "The data have no lengths for {}. Each age's are taken as normal, around a mean that is "
        "estimated.": years[~surveys.has_lengths & ~surveys.unsurveyed],
        "In {} the survey missed part of the stock, and counts for less.": (
            years[surveys.coverage < 1]
        ),
        "The catch of {} is not known by season, so its shares are uncertain.": (
            history.catches.unsplit_years
        ),
        "No catch is on record for October–December of {}, so none is assumed.": (
            history.catches.unrecorded_autumns
        ),
        "Nothing tells what cod ate in {}, which follows from the other winters.": (
            unseen[unseen < history.springs[-1]]
        ),
    }
    return [text.format(year_ranges(when)) for text, when in listed.items() if len(when)]
