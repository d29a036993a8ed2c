"""The report that compares fits, and the tables that are written beside it."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from bayes_barents.advice.bridge import FIRST, SECOND, Bridge
from bayes_barents.advice.comparison import Comparison
from bayes_barents.checks.differences import data_differences, specification_differences
from bayes_barents.checks.loo import comparable
from bayes_barents.datasets.dataset import mark_if_simulated
from bayes_barents.formatting import MISSING, interval, number, percent, signed
from bayes_barents.inference.result import mark_if_approximate
from bayes_barents.reporting.cells import figure_of
from bayes_barents.reporting.document import Alert, Block, Bullets, Content, Figure, Section, Table
from bayes_barents.reporting.figures import comparison as figures
from bayes_barents.reporting.figures.drawing import house_style, with_unit
from bayes_barents.reporting.frame import alerts_of, render_with_notes
from bayes_barents.reporting.sections.fit_checks import comparison_blocks
from bayes_barents.runtime.files import write_csv
from bayes_barents.runtime.folders import COMPARISON_FILE, claimed, refuse_folder_of_another

_QUANTILES = ["q05", "q50", "q95"]
_SHARED_NAMES = {
    "spawning_biomass": "Spawning-stock biomass",
    "consumption": "Consumption by cod",
    "maturing_biomass": "Maturing biomass on 1 October",
}
_METHOD = (
    "The first four steps each swap a median, and the last swaps the spread around all four. A "
    "step's effect depends on those before it, so each is its mean over all 120 orders. Autumn "
    "mortality includes any autumn catch and growth. Predation is what each cod eats, with any "
    "other predators and the timing of the catch. Two fits also differ by their Monte Carlo errors."
)


def save_comparison(found: Comparison, folder: Path) -> Path:
    """Write comparison.csv, bridge.csv and report.html. A third fit's bridge is bridge_3.csv."""
    fits = found.fits.values()
    with claimed(folder):
        refuse_folder_of_another(folder, COMPARISON_FILE)
        write_csv(folder / COMPARISON_FILE, found.table)
        for earlier in folder.glob("bridge*.csv"):
            if re.fullmatch(r"bridge(_\d+)?", earlier.stem):
                earlier.unlink()
        for at, one in enumerate(found.bridges):
            place = 1 + [*found.fits].index(one.labels[1])
            write_csv(folder / (f"bridge_{place}.csv" if at else "bridge.csv"), one.table)
        mark_if_simulated(folder, any(fit.data.notes.is_simulated for fit in fits))
        mark_if_approximate(folder, max(fit.approximation for fit in fits))
        return write_comparison(found, folder / "report.html")


def write_comparison(found: Comparison, path: Path) -> Path:
    with house_style():
        opening: list[Content] = [*map(Alert, alerts_for(found)), Bullets(sentences_of(found))]
        opening += [advice_table(found), _basis_table(found)]
        sections = [
            Section("Summary", [Block("", opening), *map(_bridge_block, found.bridges)]),
            Section("The fits side by side", [*_overlays(found), *_by_loo(found)]),
            Section("What differs", [_specifications(found), *_data(found)]),
        ]
    origins = [(fit.data.name, fit.data.notes) for fit in found.fits.values()]
    return render_with_notes("Comparison", origins, sections, path)


def figure_blocks(found: Comparison) -> Iterator[Block]:
    """Those that have figures, the quickest first."""
    yield from _overlays(found)
    yield from map(_bridge_block, found.bridges)


def alerts_for(found: Comparison) -> list[str]:
    """One that only some of the fits have says which."""
    each = {label: alerts_of(fit) for label, fit in found.fits.items()}
    placed = (
        text if all(text in others for others in each.values()) else f"{label}: {text}"
        for label, texts in each.items()
        for text in texts
    )
    return [*dict.fromkeys(placed)]


def sentences_of(found: Comparison) -> list[str]:
    return [*(one.sentence for one in found.bridges), *found.remarks]


def advice_table(found: Comparison) -> Table:
    rows = (
        (
            label,
            str(advice.year),
            f"{advice.catch_kt:,.0f}",
            f"{advice.catch_error_kt:.0f}",
            percent(advice.table.p_above_escapement[1], 1),
            percent(advice.table.p_below_blim[0], 1),
        )
        for label, advice in found.advice.items()
    )
    headers = [
        "Fit",
        "Year",
        "Advice (kt)",
        "Monte Carlo error (kt)",
        f"Chance of ≥ {found.escapement:,g} kt unfished",
        "P(SSB < B_lim)",
    ]
    caption = (
        f"The largest catch that leaves a {100 * (1 - found.risk):g}% chance of a spawning-stock "
        f"biomass (SSB) of at least {found.escapement:,g} kt."
    )
    return Table(headers, "lrrrrr", rows, caption * bool(found.advice))


def _basis_table(found: Comparison) -> Table:
    names = ("maturing_biomass", "consumption", "spawning_biomass")
    winters = {label: one.with_catch(one.catch_kt) for label, one in found.bases.items()}
    rows = (
        (label, *(figure_of(one.loc[name]) if name in one.index else MISSING for name in names))
        for label, one in winters.items()
    )
    headers = ["Fit", "Maturing on 1 October", "Consumption by cod", "SSB on 1 April"]
    return Table(headers, "lrrr", rows, "Medians and 90% intervals in kt, with the advised catch.")


def _bridge_block(bridge: Bridge) -> Block:
    rows = (
        (
            r.step,
            signed(r.change_kt, 1) if r.step not in (FIRST, SECOND) else "",
            f"{r.catch_kt:,.1f}".replace("-", "−"),
        )
        for r in bridge.table.itertuples()
    )
    caption = _METHOD
    if bridge.years[0] != bridge.years[1]:
        caption += (
            " Between two years, a step holds both real change and revision of the estimates."
        )
    table = Table(["Step", "Change (kt)", "Catch (kt)"], "lrr", rows)
    title = f"From {bridge.labels[0]} to {bridge.labels[1]}"
    return Block(title, [Figure([figures.waterfall(bridge)], caption), table])


def _overlays(found: Comparison) -> Iterator[Block]:
    """Every main quantity that two of the fits have, as a figure if it is a series."""
    tables = {label: _main_rows(found, label) for label in found.fits}
    rows = pd.concat(tables, names=["fit", "row"]).reset_index()
    rows = rows[rows.groupby(["variable", "unit"]).fit.transform("nunique") > 1]
    panels = [
        figures.overlay(
            {label: of[of.fit == label].set_index("year") for label in found.fits},
            of.name.iloc[0],
            unit,
        )
        for (_, unit), of in rows.dropna(subset="year")
        .astype({"year": int})
        .groupby(["variable", "unit"], sort=False)
    ]
    caption = "Lines and dots are medians, and bands and bars 90% intervals."
    if found.advice:
        panels.append(figures.risk_curves({label: found.advice.get(label) for label in found.fits}))
        caption += " The coming winter of a fit that advises has its advised catch."
    cells = (
        (with_unit(r.name, r.unit), r.fit, number(r.q50, r.q95), interval(r.q05, r.q95))
        for _, of in rows[rows.year.isna()].groupby("variable", sort=False)
        for r in of.itertuples()
    )
    table = Table(["Quantity", "Fit", "Median", "90% interval"], "llrr", cells)
    nothing = ["These fits have no main quantity in common."] * (not len(rows))
    yield Block("", [Figure(panels, caption), table, *nothing])


def _main_rows(found: Comparison, label: str) -> pd.DataFrame:
    fit = found.fits[label]
    names = {
        n: v.attrs["long_name"] for n, v in fit.group("posterior").items() if v.attrs.get("main")
    }
    rows = fit.summary()
    rows = rows[rows.variable.isin(names) & (rows.group == "")]
    if basis := found.bases.get(label):
        for name, quantiles in basis.with_catch(basis.catch_kt).iterrows():
            is_coming = (rows.variable == name) & (
                rows.year == rows.year[rows.variable == name].max()
            )
            rows.loc[is_coming.fillna(False), _QUANTILES] = quantiles.to_numpy()
    # The consumption model dates the October stock by the spring after it.
    posterior = fit.group("posterior")
    if "maturing_biomass" in posterior and "year" in posterior.maturing_biomass.dims:
        rows.loc[rows.variable == "maturing_biomass", "year"] -= 1
    return rows.assign(name=rows.variable.map(names | _SHARED_NAMES))


def _by_loo(found: Comparison) -> list[Block]:
    """Only fits of one model to the same observations can be ranked."""
    fits = [*found.fits.values()]
    if not all(fit.converged and comparable(fit, fits[0]) for fit in fits):
        return []
    return [block._replace(title="Comparison by LOO") for block in comparison_blocks(found.fits)]


def _specifications(found: Comparison) -> Block:
    table = specification_differences(found.fits).fillna(MISSING)
    if table.empty:
        return Block("Specifications", ["The specifications are the same."])
    caption = "A dash is a setting that the model does not have." * (MISSING in table.to_numpy())
    rows = table.itertuples(name=None)
    return Block(
        "Specifications", [Table(["Setting", *table], "t" * (1 + table.shape[1]), rows, caption)]
    )


def _data(found: Comparison) -> Iterator[Block]:
    (first, fit), *others = found.fits.items()
    for label, other in others:
        changes = data_differences(fit, other)
        caption = (
            f"The first is {first}, and the second {label}. A fit keeps only the tables that its "
            "model reads."
        )
        table = Table(["Table", "Difference"], "tt", changes.items(), caption)
        yield Block(
            f"The data of {first} and {label}", [table if changes else "They are the same."]
        )
