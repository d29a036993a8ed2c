"""What the strategies' report says in words."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from bayes_barents.formatting import as_printed, counted, estimate, known_estimate, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.strategy.rules import NO_CAPELIN_FISHING, NO_FISHING
from bayes_barents.simulation.strategy.scores import RECORD_CATCH_KT

TODAYS_KT = 200
# With more optima at an end of the grid than an interval's tail holds, they set its end.
_TOLERATED = 0.05
_NOTEWORTHY = 0.005
# If more of the catch than this comes from years above the record catch, its level means little.
_MOST_UNSEEN = 0.25
_SEARCHES = {
    "cod_f": ("cod", "F", ""),
    "escapement": ("capelin", "target escapement", "kt"),
}


def todays_rule(simulation: Simulation) -> pd.Series:
    """The precautionary rule nearest to today's, or else no capelin fishing."""
    rules = simulation.rules().set_index("rule", drop=False)
    plain = rules[(rules.kind == "precautionary") & (rules.minimum_quota_kt == 0)]
    distance = (plain.escapement_kt - TODAYS_KT).abs()
    return rules.loc[distance.idxmin() if len(plain) else NO_CAPELIN_FISHING]


def shown_rules(simulation: Simulation) -> pd.DataFrame:
    """All rules but no fishing. Of the target rules, only those nearest the usual cod F."""
    rules, options = simulation.rules(), simulation.record["options"]
    nearest = min(options["cod_f"], key=lambda f: abs(f - options["usual_cod_f"]), default=None)
    return rules[((rules.kind != "target") | (rules.cod_f == nearest)) & (rules.rule != NO_FISHING)]


def summary(simulation: Simulation) -> list[str]:
    options, rules = simulation.record["options"], simulation.rules().set_index("rule", drop=False)
    today, closed = todays_rule(simulation), rules.loc[NO_CAPELIN_FISHING]
    shown = [*[today.rule] * (today.kind != "closed"), *rules.index[rules.kind == "own"]]
    sentences = [text for name in shown for text in _of_rule(simulation, rules.loc[name], closed)]
    if closed.extinction_risk >= _NOTEWORTHY:
        sentences.append(
            f"Even with no capelin fishing, the stock all but dies out in "
            f"{percent(closed.extinction_risk)} of the sequences. Those count in the risks."
        )
    sentences += _optima(simulation)
    sentences.append(
        f"These are {options['sequences']:,} simulated futures of a model with much assumed in it. "
        "They compare rules, and do not forecast catches. Their intervals include process error "
        "as well as the uncertainty of the parameters, and their percentages are means."
    )
    changes = simulation.record["fits"][0]["departures"]
    changes = changes + ["scenario_years = True"] * options["scenario_years"]
    return sentences + [f"This run departs from the default: {'; '.join(changes)}."] * bool(changes)


def _of_rule(simulation: Simulation, rule: pd.Series, closed: pd.Series) -> Iterator[str]:
    options = simulation.record["options"]
    catch = simulation.group("draws").mean_catch.sel(stock="capelin", rule=rule.rule)
    yield (
        f"The {f'rule {rule.rule!r}' if rule.kind == 'own' else rule.rule} gives "
        f"{estimate(catch, 'kt')} of capelin a year, and closes the fishery in "
        f"{percent(rule.p_closed)} of years."
    )
    when_open = ""
    if rule.p_closed < 1:
        share = percent(rule.p_below_limit_when_open)
        when_open = f" Of the years with a TAC, {share} have an SSB under that limit."
    yield (
        f"Under that rule, the SSB is below {as_printed(options['limit'])} kt in "
        f"{percent(rule.p_below_limit)} of years, and the chance of a run of "
        f"{counted(options['collapse_years'], 'such year')} within "
        f"{options['years'] - options['dropped_years']} years is {percent(rule.collapse_risk)}. "
        f"With no capelin fishing, those figures are {percent(closed.p_below_limit)} and "
        f"{percent(closed.collapse_risk)}.{when_open}"
    )


def _optima(simulation: Simulation) -> Iterator[str]:
    draws, options = simulation.group("draws"), simulation.record["options"]
    for option, (stock, words, unit) in _SEARCHES.items():
        if f"optimal_{option}" not in draws:
            continue
        tried, near = options[option], {"cod_f": options["usual_cod_f"]}
        one = draws.sel({"escapement_kt": TODAYS_KT} if stock == "cod" else near, method="nearest")
        own, for_all = one[f"optimal_{option}"].to_numpy(), float(one[f"best_{option}"][0, 0])
        if np.isnan(own).all():
            yield f"No {words} gives a catch of {stock}."
            continue
        beside = (
            f"an escapement of {float(one.escapement_kt):,g} kt"
            if stock == "cod"
            else f"a cod F of {float(one.cod_f):g}"
        )
        beyond = {tried[0]: " or less", tried[-1]: " or more"}.get(for_all, "")
        text = (
            f"With {beside}, the best {words} for the mean catch of {stock} is "
            f"{f'{number(for_all)} {unit}'.strip()}{beyond}. "
            f"Each sequence's own best is {known_estimate(own, unit)}."
        )
        at_an_end = np.isin(own[~np.isnan(own)], [tried[0], tried[-1]]).mean()
        if at_an_end > _TOLERATED:
            text += (
                f" In {percent(at_an_end)} of them it is at an end of the range that was tried "
                f"({tried[0]:,g}–{tried[-1]:,g}), which cuts that interval short."
            )
        if idle := np.isnan(own).mean():
            text += f" The {percent(idle)} of sequences with next to no catch are left out."
        yield text


def alerts(simulation: Simulation, beside: Sequence[Fit]) -> Iterator[str]:
    """`beside` are the fits that share its report."""
    (own,) = simulation.record["fits"]
    if not simulation.converged:
        yield "NOT CONVERGED: the multispecies fit. The strategies cannot be trusted."
    yield from simulation.record["cautions"]
    rule, rules = todays_rule(simulation), shown_rules(simulation)
    if rule.kind == "closed":
        rule = rules.loc[rules.capelin_catch_kt.idxmax()]
    if rule.catch_share_in_record_years > _MOST_UNSEEN:
        yield (
            f"These capelin catches are not realistic. Under '{rule.rule}', "
            f"{percent(rule.catch_share_in_record_years)} of the catch comes from years with over "
            f"{RECORD_CATCH_KT:,} kt, more than has ever been taken. Little in this model holds "
            "back a large stock, which favours high escapements."
        )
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
        f"The operating model is that of the paper's Table 6 at a plankton scaling of "
        f"{record['printed_scaling']:g}, and varies as its appendix does."
        if record["source"] == "appendix"
        else "Conditions and temperature vary about their means of the fitted years, with no trend."
    )
    # A run of the first release has neither option.
    expected = {"mean_year": "a mean year's", "last_year": "last year's"}[
        options.get("forecast_from", "last_year")
    ]
    target = (
        "sets the F that would leave the escapement, so it takes a share of the true stock"
        if options.get("target_sets") == "f"
        else "sets a TAC of all that the forecast has above the escapement"
    )
    return [
        f"Each sequence is one draw from the fit, run for {options['years']} years, of which the "
        f"first {options['dropped_years']} are dropped. All rules meet the same sequences. {years}",
        basis,
        f"On 1 October the rule sees capelin and herring with a CV of {options['survey_cv']:g}, "
        f"cod with {options['cod_cv']:g}, and sizes without error, and forecasts the SSB. "
        "The forecast otherwise uses the operating model itself, which favours every rule.",
        f"A target rule expects last year's conditions, and {target}. Today's rule expects "
        f"{expected} conditions, and takes what the forecast's {100 * options['risk']:g}% point "
        "has above the escapement, allowing for the errors of both surveys and for changes in "
        "mortality. It stands in for a yearly assessment.",
        "A capelin TAC is taken from the maturing stock at the end of March, to the last fish if "
        "need be. A minimum quota can therefore wipe out a collapsed stock, which a real fleet "
        "hardly could.",
        f"Cod are half selected at age {options['cod_selection_age']:g}, and their true F is off "
        f"by the assessment's error. They {'live on' if record['has_plus_group'] else 'die'} after "
        "age 10.",
    ]
