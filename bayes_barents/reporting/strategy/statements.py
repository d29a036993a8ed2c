"""What the strategies' report says in words."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from bayes_barents.formatting import as_printed, percent
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.stories.base import estimate
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.strategy.rules import NO_CAPELIN_FISHING

_TODAYS_KT = 200
# With more optima at an end of the grid than an interval's tail holds, they set its end.
_TOLERATED = 0.05
_NOTEWORTHY = 0.005
_SEARCHES = {
    "optimal_cod_f": ("cod_f", "cod F"),
    "optimal_escapement": ("escapement", "escapement"),
}


def todays_rule(simulation: Simulation) -> pd.Series:
    """The precautionary rule nearest to today's, or else no capelin fishing."""
    rules = simulation.rules().set_index("rule", drop=False)
    plain = rules[(rules.kind == "precautionary") & (rules.minimum_quota_kt == 0)]
    distance = (plain.escapement_kt - _TODAYS_KT).abs()
    return rules.loc[distance.idxmin() if len(plain) else NO_CAPELIN_FISHING]


def headline(simulation: Simulation) -> list[str]:
    draws, options = simulation.group("draws"), simulation.record["options"]
    rules, today = simulation.rules().set_index("rule"), todays_rule(simulation)
    closed, limit = rules.loc[NO_CAPELIN_FISHING], as_printed(options["limit"])
    sentences = []
    for name in [*[today.rule] * (today.kind != "closed"), *rules.index[rules.kind == "own"]]:
        rule, catch = rules.loc[name], draws.mean_catch.sel(stock="capelin", rule=name)
        sentences.append(
            f"The {f'rule {name!r}' if rule.kind == 'own' else name} gives "
            f"{estimate(catch, 'kt')} of capelin a year, and closes the fishery in "
            f"{percent(rule.p_closed)} of years."
        )
        sentences.append(
            f"With it, the spawners fall below {limit} kt in "
            f"{percent(rule.p_below_limit)} of years, against {percent(closed.p_below_limit)} with "
            f"no capelin fishing. The chance of {options['collapse_years']} such years in a row, "
            f"within {options['years'] - options['dropped_years']}, is "
            f"{percent(rule.collapse_risk)} against {percent(closed.collapse_risk)}."
        )
    if closed.extinction_risk >= _NOTEWORTHY:
        sentences.append(
            f"Even with no capelin fishing, the stock all but dies out in "
            f"{percent(closed.extinction_risk)} of the sequences. They count in every figure."
        )
    if "optimal_cod_f" in draws:
        best = draws.optimal_cod_f.sel(escapement_kt=_TODAYS_KT, method="nearest")
        sentences.append(f"The cod catch is highest at an F of {estimate(best)}.")
    if "optimal_escapement" in draws:
        best = draws.optimal_escapement.sel(cod_f=options["usual_cod_f"], method="nearest")
        sentences.append(
            f"At a cod F of {float(best.cod_f):g}, the capelin catch is highest with a target "
            f"escapement of {estimate(best, 'kt')}."
        )
    sentences += _at_the_edge(simulation)
    sentences.append(
        f"These are {options['sequences']:,} simulated futures of a model with much assumed in it. "
        "They compare rules, and are no forecast of catches."
    )
    changes = simulation.record["fits"][0]["departures"]
    changes = changes + ["scenario_years = True"] * options["scenario_years"]
    return sentences + [f"This run departs from the default: {'; '.join(changes)}."] * bool(changes)


def _at_the_edge(simulation: Simulation) -> Iterator[str]:
    draws = simulation.group("draws")
    for name, (option, words) in _SEARCHES.items():
        tried = simulation.record["options"][option]
        share = float(np.isin(draws[name], [tried[0], tried[-1]]).mean()) if name in draws else 0
        if share > _TOLERATED:
            yield (
                f"In {percent(share)} of the searches the best {words} lies at an end of what was "
                f"tried ({tried[0]:,g}–{tried[-1]:,g}), which cuts its interval short."
            )


def alerts(simulation: Simulation, beside: Sequence[Fit]) -> Iterator[str]:
    """`beside` are the fits that share its report."""
    (own,) = simulation.record["fits"]
    if not simulation.converged:
        yield "NOT CONVERGED: the multispecies fit. The strategies cannot be trusted."
    yield from simulation.record["cautions"]
    shown = {fit.fingerprint for fit in beside if fit.model == own["model"]}
    if shown and own["fingerprint"] not in shown:
        yield "The strategies were run on another multispecies fit than the one in this report."


def assumptions(simulation: Simulation) -> list[str]:
    record, options = simulation.record, simulation.record["options"]
    years = (
        "Whole past years are resampled independently, as in the paper."
        if options["scenario_years"]
        else "New years are drawn with the fitted spreads, autocorrelations and correlations. "
        "Herring year classes are resampled independently from the past ones."
    )
    basis = (
        f"The sea is that of the paper's Table 6 at a plankton scaling of "
        f"{record['printed_scaling']:g}, and varies as its appendix does."
        if record["source"] == "appendix"
        else "The sea, and its temperature, stay as they were in the fitted years. The fit uses no "
        "stomachs; where it has cod eat too little, cod F matters too little to capelin."
    )
    return [
        f"Each sequence is one draw from the fit, run for {options['years']} years, of which the "
        f"first {options['dropped_years']} are dropped. All rules meet the same sequences. {years}",
        basis,
        f"On 1 October the manager sees capelin and herring with a CV of {options['survey_cv']:g}, "
        f"cod with {options['cod_cv']:g}, and sizes without error, and forecasts the spawners as "
        "if last year's conditions held. The manager's model is otherwise the true one, which "
        "flatters every rule.",
        "A target rule takes all that the forecast has above the escapement. Today's rule takes "
        f"what its {100 * options['risk']:g}% point has, allowing for the errors of "
        "both surveys and for changes in mortality. It stands in for a yearly assessment.",
        "The capelin quota is taken from the spawners at the end of March, to the last fish if "
        "need be. A minimum quota can so wipe out a collapsed stock, which a fleet hardly could.",
        f"Cod are half selected at age {options['cod_selection_age']:g}, and their true F is off "
        f"by the assessment's error. They {'live on' if record['has_plus_group'] else 'die'} after "
        "age 10.",
    ]
