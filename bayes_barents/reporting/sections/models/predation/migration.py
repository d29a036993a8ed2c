"""How much the migration matters, and whether it can be foreseen."""

import numpy as np
import pandas as pd

from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import MISSING, estimate, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.predation.data.winters import Winters
from bayes_barents.models.predation.model import MIGRATION_LIMITS
from bayes_barents.models.predation.replay import Replay
from bayes_barents.reporting.document import Block, Content, Figure, Table
from bayes_barents.reporting.figures import drawing

_AUTUMN_MONTHS = range(9, 13)
_MOST_PATTERNS = 8
_FEWEST_TO_CORRELATE = 4


def sensitivity(replay: Replay, years: list[int]) -> Block:
    """Tables 18 and 19, for the paper's years if the fit has them, and otherwise its last."""
    printed = paper_table("published/1990_migration_pattern_sensitivity")
    chosen = [year for year in printed.year.unique() if year in years] or years[-2:]
    patterns = [year for year in years if year in printed.pattern_year.to_numpy()]
    paper = printed.set_index(["year", "pattern_year"]).spawning_biomass_kt
    rows = []
    for year in chosen:
        own = replay.spawning_biomass(year, {})
        for pattern in sorted({*patterns, *years[-(_MOST_PATTERNS - len(patterns)) :]}):
            ssb = replay.spawning_biomass(year, replay.migration_of(pattern))
            label = f"{year}, migrating as in {pattern}"
            rows.append(_row(label, ssb, own, paper.get((year, pattern))))
    headers = ["Winter", "SSB (kt)", "Change (kt)", "Paper"]
    caption = (
        "As the paper's Table 18, whose figures are for its doubled otolith adjustment. Each draw "
        "is run again with nothing changed but its migration, so a change is far better known "
        "than a level. A stock that would not have survived counts as 0."
    )
    tables = [Table(headers, "lrrr", rows, caption), _one_at_a_time(replay, chosen[0])]
    return Block("Sensitivity to the migration", tables)


def _one_at_a_time(replay: Replay, year: int) -> Table:
    printed = paper_table("published/1990_migration_parameter_sensitivity")
    paper = printed.set_index(["parameter", "change_percent"]).spawning_biomass_kt
    paper = paper if year == 1985 else paper[:0]
    baseline = dict.fromkeys(MIGRATION_LIMITS, 0.0)
    reference = replay.spawning_biomass(year, baseline)
    rows = [_row("All three 0", reference, reference, paper.get(("x1", 0)))]
    for name, limit in MIGRATION_LIMITS.items():
        for change in (-50, 50):
            value = limit * change / 100
            ssb = replay.spawning_biomass(year, baseline | {name: value})
            label = f"{name} = {value:+g}".replace("-", "−")
            rows.append(_row(label, ssb, reference, paper.get((name, change))))
    caption = "As the paper's Table 19: each parameter moved halfway to its bound."
    return Table([str(year), "SSB (kt)", "Change (kt)", "Paper"], "lrrr", rows, caption)


def _row(label: str, ssb: np.ndarray, reference: np.ndarray, paper: float | None) -> list[str]:
    change = MISSING if np.array_equal(ssb, reference) else estimate(ssb - reference)
    return [label, estimate(ssb), change, MISSING if paper is None else f"{paper:g}"]


def against_temperature(fit: Fit, replay: Replay, years: list[int]) -> Block:
    title = "The route against autumn temperature"
    autumn = fit.data.rows("kola_temperature")
    autumn = autumn[autumn.month.isin(_AUTUMN_MONTHS)].groupby("year").temperature_c
    highest = autumn.max()[autumn.count() == len(_AUTUMN_MONTHS)]
    if not (known := [year for year in years if year - 1 in highest.index]):
        return Block(
            title,
            [
                "These data have no Kola temperature for the autumns before "
                f"{year_ranges(years)}. The public data have it for 1921–2015."
            ],
        )
    temperature = highest[np.subtract(known, 1)].to_numpy(float)
    x1 = np.transpose([replay.draws_of("x1", year) for year in known])
    axes = drawing.new_axes(
        "x1 against the Kola section", "Highest month of the autumn before (°C)", "x1 (1 is west)"
    )
    # Winters with the same temperature stand side by side.
    ties = pd.Series(temperature).groupby(temperature).cumcount()
    places = temperature + 0.05 * max(np.ptp(temperature), 1) * ties
    drawing.intervals(axes, places, x1, drawing.BLUE, "Posterior")
    for year, place in zip(known, places, strict=True):
        axes.text(place, -1.1, str(year), rotation=90, ha="center", va="top", size=8)
    printed = paper_table("published/1990_migration").query("case == 'otolith'").set_index("year")
    if (paper := printed.x1.reindex(known)).notna().any():
        axes.plot(places, paper, label="Paper", **drawing.PAPER_MARKER)
    axes.set(ylim=(-1.5, 1.08), yticks=np.linspace(-1, 1, 5))
    axes.margins(x=0.12)
    contents: list[Content] = []
    if len(known) >= _FEWEST_TO_CORRELATE and np.ptp(temperature) and np.ptp(x1, axis=1).all():
        correlation = np.array([np.corrcoef(temperature, draw)[0, 1] for draw in x1])
        low, median, high = (
            f"{r:.2f}".replace("-", "−") for r in np.quantile(correlation, [0.05, 0.5, 0.95])
        )
        contents.append(
            f"Over these {len(known)} winters, the correlation is {median} ({low} to {high}). "
            "That interval allows for the errors in x1, but not for the luck of so few years. The "
            "model does not use this temperature, so an x1 that is mostly prior weakens it."
        )
    caption = f"The paper's Figure 19, with September–December as autumn. {drawing.INTERVAL_KEY}"
    panel = drawing.finish(axes, "x1 in each winter against the temperature of the autumn before")
    return Block(title, [*contents, Figure([panel], caption)])


def forecast(replay: Replay, winters: Winters) -> Block:
    if (year := winters.forecast_year) is None:
        return Block(
            "Forecast",
            [
                "This fit has none. It takes the cod of the winter after the last "
                "survey, or options.forecast_year."
            ],
        )
    patterns = winters.past_years[-_MOST_PATTERNS:]
    cases = {"Unknown": replay.spawning_biomass(year, {})}
    cases |= {
        str(past): replay.spawning_biomass(year, replay.migration_of(past)) for past in patterns
    }
    scaling, january = (replay.draws_of(n, year) for n in ("acoustic_scaling", "january_biomass"))
    catch = round(float(np.median(replay.draws_of("winter_catch", year))))
    sentence = (
        f"No stomachs from {year} are used. Its migration is drawn from the spread between years, "
        "and nothing assumes that the stock lasts. With "
        f"{f'a catch of {catch:,} kt' if catch else 'no catch'}, cod would eat "
        f"{estimate(replay.draws_of('consumption', year), 'kt')} and "
        f"{estimate(cases['Unknown'], 'kt')} would spawn. This is no basis for advice: it takes "
        "the scaling of other years to hold, and the rule's limit is on the survey's scale."
    )
    axes = drawing.new_axes(f"SSB in {year}", "Migration: unknown, or as in a past year", "kt")
    places, draws = drawing.category_places(axes, [*cases]), np.transpose([*cases.values()])
    drawing.intervals(axes, places[:1], draws[:, :1], drawing.ORANGE, "Forecast")
    drawing.intervals(axes, places[1:], draws[:, 1:], drawing.BLUE, "If the route were known")
    axes.set_ylim(bottom=0)
    panel = drawing.finish(axes, f"Spawning biomass in {year} under each migration")
    rows = (
        [
            name,
            estimate(kt),
            estimate(kt / scaling),
            estimate(100 * kt / np.maximum(january, 1e-12)),
        ]
        for name, kt in cases.items()
    )
    table = Table(
        ["Migration", "SSB (kt)", "÷ scaling (kt)", "Share of January's stock (%)"],
        "lrrr",
        rows,
    )
    title = f"Forecast for {year}, whose migration is unknown"
    return Block(title, [sentence, Figure([panel], drawing.INTERVAL_KEY), table])
