"""What consumption and spawning biomass depend on."""

import jax
import numpy as np
import xarray as xr

from bayes_barents.checks.attribution import variance_shares
from bayes_barents.equations.feeding import winter_consumption
from bayes_barents.formatting import percent
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.reporting.document import Block, Figure, Panel
from bayes_barents.reporting.figures import drawing

_INPUTS = {
    "overlap_days": "Overlap",
    "cod_biomass": "Cod biomass",
    "stomach_ratio": "Stomach ratio",
    "temperature": "Temperature",
    "maturing_biomass": "October survey",
    "autumn_mortality": "Autumn mortality",
    "winter_growth": "Winter growth",
    "catch": "Catch",
}
_DEPENDS_ON = {"consumption": list(_INPUTS)[:4], "spawning_biomass": list(_INPUTS)}
_RECENT_WINTERS = 3
# The settings of the paper's Figures 2 and 3.
_YEAR, _DAYS, _RATIO, _TEMPERATURE = 1991, (30, 45, 60, 75), 0.03, 3.0

_consumption = jax.jit(winter_consumption)


def uncertainty_sources(fit: Fit) -> Block:
    years = fit.group("posterior").year.to_numpy()[-_RECENT_WINTERS:]
    shares = {}
    for year in years:
        draws = _winter(fit, year)
        for output, names in _DEPENDS_ON.items():
            inputs = {
                _INPUTS[n]: flat(draws[n])
                for n in names
                if n in draws and np.ptp(draws[n].values) > 0
            }
            shares[output, year] = variance_shares(flat(draws[output]), inputs)
    titles = {"consumption": "Consumption", "spawning_biomass": "Spawning biomass"}
    sentences, panels = [], []
    for output, title in titles.items():
        latest = shares[output, years[-1]]
        if any(latest.values()):
            largest = max(latest, key=latest.__getitem__)
            sentences.append(
                f"For {title.lower()} in {years[-1]}, the largest source is {_the(largest)}, with "
                f"{percent(latest[largest])} of the variance."
            )
            panels.append(_share_bars(title, {int(year): shares[output, year] for year in years}))
    caption = (
        "Each input's share of the posterior variance, from a linear fit; correlated inputs split "
        "what they explain together. The rest comes from effects that are not linear."
    )
    return Block("Where the uncertainty comes from", [" ".join(sentences), Figure(panels, caption)])


def paper_figures(fit: Fit) -> Block:
    years = fit.group("posterior").year.to_numpy()
    year = _YEAR if _YEAR in years else int(years[-1])
    draws = _winter(fit, year)
    cod, ratio, temperature = (
        flat(draws[name])[:, None] for name in ("cod_biomass", "stomach_ratio", "temperature")
    )
    half_life = fit.spec.options.half_life_hours
    recorded_cod = fit.data["cod_immature"].set_index("year").biomass_kt[year]
    temperatures, ratios = np.linspace(1, 5, 25), np.linspace(0.005, 0.065, 25)
    curves = {
        "Temperature (°C)": (temperatures, (cod, temperatures, ratio), (temperatures, _RATIO)),
        "Stomach ratio r (share of body weight)": (
            ratios,
            (cod, temperature, ratios),
            (_TEMPERATURE, ratios),
        ),
    }
    panels = []
    for label, (x, uncertain, fixed) in curves.items():
        # The four bands overlap, so each has its own axes.
        facets = drawing.split(
            drawing.new_axes(f"Consumption in {year}", "", "kt"), len(_DAYS), label
        )
        for axes, days in zip(facets, _DAYS, strict=True):
            eaten = np.asarray(_consumption(*uncertain, days, half_life))
            drawing.band(axes, x, eaten, drawing.BLUE, "Posterior")
            point = _consumption(recorded_cod, *fixed, days, half_life)
            axes.plot(x, point, "--", color=drawing.RED, linewidth=1.2, label="Paper's inputs")
            axes.text(0.06, 0.93, f"{days} days", transform=axes.transAxes)
            axes.set(xlim=(x[0], x[-1]), xticks=x[[6, 18]])
        facets[-1].set_ylim(0, 1.08 * facets[-1].get_ylim()[1])
        panels.append(drawing.finish(facets[-1], f"Consumption in {year} against {label.lower()}"))
    caption = (
        "After Figures 2 and 3 of Bogstad and Gjøsæter (1994), for four lengths of overlap. "
        "Solid lines and 90% bands carry the posterior of the cod biomass and of whichever of r "
        "and temperature is not on the axis. Dashed lines fix them as the paper did, at r = "
        f"{_RATIO} or {_TEMPERATURE:g} °C."
    )
    return Block("Sensitivity to temperature, stomach ratio and overlap", [Figure(panels, caption)])


def _winter(fit: Fit, year: int) -> xr.Dataset:
    return fit.group("posterior").sel(year=year, feeding_year=year, survey_year=year - 1)


def _the(name: str) -> str:
    return f"the {name if name.startswith('October') else name.lower()}"


def _share_bars(title: str, by_year: dict[int, dict[str, float]]) -> Panel:
    names = list(dict.fromkeys(name for shares in by_year.values() for name in shares))
    axes = drawing.new_axes(title, "Share of the variance (%)", "")
    drawing.widen_left_margin(axes, 0.3)
    thickness = 0.8 / len(by_year)
    colors = (drawing.GREY, drawing.SKY, drawing.BLUE)[-len(by_year) :]
    for index, (year, shares) in enumerate(by_year.items()):
        rows = np.arange(len(names)) - 0.4 + thickness * (index + 0.5)
        percents = [100 * shares.get(name, 0) for name in names]
        axes.barh(rows, percents, thickness, color=colors[index], label=str(year))
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()
    return drawing.finish(axes, f"{title}: the share of its variance that each input causes")
