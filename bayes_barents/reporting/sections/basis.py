"""What an advice rests on, what its uncertainties cost, and what the other method gives."""

from collections.abc import Mapping

import numpy as np

from bayes_barents.advice.basis import Basis
from bayes_barents.advice.bridge import STEPS
from bayes_barents.advice.counterpart import Beside
from bayes_barents.advice.uncertainty import SOURCES
from bayes_barents.formatting import MISSING, listing, percent, signed
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.captool.options import CALIBRATION_YEARS
from bayes_barents.models.captool.statements import stand_ins
from bayes_barents.reporting.cells import capitalised, figure_of
from bayes_barents.reporting.document import Block, Table

_SOURCES = {
    "survey": "the survey",
    "maturation": "maturation",
    "mortality": "autumn mortality",
    "cod": "the cod stock",
    "predation": "predation",
}
# For each of `STEPS`: what the assessment has where the step lowers its advice, and raises it.
_REASONS = (
    ("a smaller October stock", "a larger October stock"),
    ("higher autumn mortality", "lower autumn mortality"),
    ("more cod that feed", "fewer cod that feed"),
    ("heavier predation by each cod", "lighter predation by each cod"),
    ("wider uncertainty", "narrower uncertainty"),
)


def basis_table(columns: Mapping[str, Basis]) -> Table:
    """Each column is with its own advised catch."""
    first = next(iter(columns.values()))
    surveyed = first.fit.data.rows("capelin_maturing").set_index("year").biomass_kt
    year, winters = first.year, [one.with_catch(one.catch_kt) for one in columns.values()]
    labels = {
        "maturing_biomass": f"Maturing biomass on 1 October {year - 1}, as estimated",
        "consumption": f"Consumption by cod, January–March {year}",
        "spawning_biomass": f"SSB on 1 April {year}",
    }
    found = f"{surveyed[year - 1]:,.0f}" if year - 1 in surveyed else MISSING
    rows = [
        (f"Maturing biomass as surveyed in {year - 1} (above 14 cm)", *[found] * len(columns)),
        *(
            (label, *(figure_of(winter.loc[name]) for winter in winters))
            for name, label in labels.items()
            if name in winters[0].index
        ),
        ("Advised catch", *(f"{one.catch_kt:,.0f}" for one in columns.values())),
        (
            "P(SSB < B_lim)",
            *(percent(one.risk_below_blim(one.catch_kt), 1) for one in columns.values()),
        ),
    ]
    return Table(["In kt, with the advised catch", *columns], "l" + "r" * len(columns), rows)


def beside_sentence(own: Basis, other: Beside, error_kt: float) -> str:
    """The other method's advice, and why ours differs. `error_kt` is our Monte Carlo error."""
    fit, gap = other.basis.fit, own.catch_kt - other.basis.catch_kt
    inputs = inputs_of(fit.data, fit.spec.options)
    said = [f"On the same data, the working group's method gives {other.basis.catch_kt:,.0f} kt."]
    if fit.approximation:
        said.append(
            "That is an approximation, calibrated to its published figures for "
            f"{listing(CALIBRATION_YEARS)}, so those years are no test of it."
        )
    said += stand_ins(inputs)
    if inputs.area_ratios.source and (inputs.area_ratios.values == 1).all():
        said.append("It takes the survey as it stands, without the area that was missed.")
    if not own.catch_kt and not gap:
        ours, theirs = (one.with_catch(0).q50["spawning_biomass"] for one in (own, other.basis))
        said.append(f"With no catch, its median SSB is {theirs:,.0f} kt, against {ours:,.0f} here.")
        return " ".join(said)

    def reason(step: str) -> str:
        kt = other.steps[step]
        return f"{_REASONS[[*STEPS].index(step)][int(kt > 0)]} ({signed(kt, 0)} kt)"

    steps = (np.sign(gap) or 1) * other.steps
    main, against, noise = steps.idxmax(), steps.idxmin(), max(2 * error_kt, 1)
    is_offset = steps[against] < -noise
    if abs(gap) > noise:
        more = "more" if gap > 0 else "less"
        said.append(f"This assessment gives {more}, mainly because it has {reason(main)}.")
        said += [f"The largest step the other way is {reason(against)}."] * bool(is_offset)
    elif is_offset:
        said.append(
            "That run agrees with this assessment within Monte Carlo error, mainly because two "
            f"differences cancel: the assessment has {reason(main)} but {reason(against)}."
        )
    else:
        said.append("That run agrees with this assessment within Monte Carlo error.")
    return " ".join(said)


def costs_sentence(basis: Basis, notes: Mapping[str, str]) -> list[str]:
    if basis.costs is None:
        return []
    gains = basis.costs.set_index("source").gain_kt[[*SOURCES]].sort_values(ascending=False)
    named = (f"{_named(source, notes)} {kt:,.0f} kt" for source, kt in gains[gains > 0].items())
    if not (gains > 0).any():
        return []
    if basis.catch_kt:
        return [f"Removing one uncertainty at a time would add to the catch: {listing(named)}."]
    short = basis.escapement - np.quantile(
        basis.projection.spawning_biomass(0) / basis.projection.survey_scale, basis.risk
    )
    best = basis.costs.set_index("source").catch_kt[gains.index[0]]
    outcome = f"The first would allow a catch of {best:,.0f} kt."
    return [
        f"With no fishing, the {100 * basis.risk:g}% point of the SSB is {max(short, 0):,.0f} kt "
        f"short of the escapement. Removing one uncertainty at a time would gain: "
        f"{listing(named)}. " + (outcome if best else "None alone would open the fishery.")
    ]


def costs_table(basis: Basis, notes: Mapping[str, str]) -> Table:
    assert basis.costs is not None
    rows = (
        (
            "All five" if r.source == "all" else capitalised(_named(r.source, notes)),
            signed(r.gain_kt, 0),
            f"{r.catch_kt:,.0f}",
        )
        for r in basis.costs.itertuples()
    )
    caption = (
        "Each row takes one source as known to be at its median. A real measurement might come out "
        "lower or higher than that. The gains do not add up, since the largest uncertainty hides "
        "the others."
    )
    caption += " With no catch advised, a gain first makes up the shortfall." * (not basis.catch_kt)
    return Table(["Uncertainty removed", "Gain (kt)", "Advice (kt)"], "lrr", rows, caption)


def rests_on_block(columns: Mapping[str, Basis], notes: Mapping[str, str]) -> Block:
    own = next(iter(columns.values()))
    costs = [] if own.costs is None else [costs_table(own, notes)]
    return Block("What the advice rests on", [basis_table(columns), *costs])


def _named(source: str, notes: Mapping[str, str]) -> str:
    return _SOURCES[source] + (f" ({notes[source]})" if source in notes else "")
