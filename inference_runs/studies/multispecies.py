"""The multispecies model's standard run, its recruitment of cod, and its fit to the series."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import bayes_barents as bb
from studies.toolkit import Results, figure, fitted, loaded, study, table

BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"
SEASONS = {"all_year": "All year", "autumn": "In autumn only"}
# The paper's own window for the means of a standard run.
SETTLED_FROM = 51
# By label: the variable, its stock, and the paper's value.
PARAMETERS = {
    "Plankton scaling, $k$": ("plankton_scaling", None, "2 or 5"),
    "Suitability of capelin and herring for cod, relative to the paper's": (
        "forage_suitability_factor",
        None,
        "1",
    ),
    "Suitability of capelin larvae for herring, relative to the paper's": (
        "fry_suitability_factor",
        None,
        "1",
    ),
    r"Power of the SSB in capelin's half value, $\gamma$": ("half_value_power", None, "0"),
    "Change in cod's setback for each °C at Kola": ("temperature_effect", "cod", ""),
    "Share of its variance that temperature explains": ("temperature_share", "cod", "0.42 or 0.49"),
    "The same share for capelin": ("temperature_share", "capelin", ""),
    "Response of cod's growth to capelin, $g$": ("growth_response", None, "0"),
}


def plain(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left")
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)


@study("multispecies")
def multispecies_standard_run() -> Results:
    """Figs 11–12 of Tjelmeland (1995)."""
    yearly = bb.paper_table("published/1995_yearly_parameters")
    mean = yearly.query(
        "species == 'capelin' and plankton_scaling == 2"
    ).mortality_per_quarter.mean()
    cases = [(2.0, None), (5.0, None), (2.0, float(mean))]
    runs = {
        (scaling, mortality, season): bb.standard_run(
            {"plankton_scaling": scaling, "mature_cod_eat_forage": season},
            capelin_mortality=mortality,
        ).set_index("year")
        for scaling, mortality in cases
        for season in SEASONS
    }
    rows = [
        (
            f"{scaling:g}",
            f"The appendix's mean, {mortality:.2f} a quarter" if mortality else "Table 6's",
            *(
                figure(runs[scaling, mortality, season].capelin_kt.loc[SETTLED_FROM:].mean())
                for season in SEASONS
            ),
        )
        for scaling, mortality in cases
    ]
    headings = ["Plankton scaling", "Capelin's residual mortality", *SEASONS.values()]

    picture = Figure(figsize=(8, 3), layout="constrained")
    panels = picture.subplots(1, 2, sharey=True)
    for axes, scaling in zip(panels, (2.0, 5.0), strict=True):
        for stock, colour in (("capelin", BLUE), ("cod", ORANGE), ("herring", GREEN)):
            kt = runs[scaling, None, "all_year"][f"{stock}_kt"]
            axes.plot(kt / 1000, color=colour, label=stock.title())
        axes.set_xlabel("Year of the run")
    for axes, scaling in zip(panels, (2, 5), strict=True):
        plain(axes, f"Plankton scaling {scaling}")
    panels[0].set_ylabel("Million tonnes")
    picture.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return {"stocks": picture, "capelin": table(headings, rows, labels=2)}


def cod_year_classes() -> pd.DataFrame:
    public = loaded("public")
    cod, kola = public["cod_at_age"], public["kola_temperature"]
    ssb = (cod.number_millions * cod.weight_kg * cod.mature_fraction).groupby(cod.year).sum()
    recruits = cod.query("age == 3").set_index("year").number_millions.rename(lambda y: y - 3)
    celsius = kola.query("month == 9").set_index("year").temperature_c
    return pd.DataFrame({"ssb": ssb, "recruits": recruits, "celsius": celsius}).dropna()


def regression(y: pd.Series, known: pd.DataFrame, new: pd.DataFrame, on: list[str]) -> pd.Series:
    x, new_x = (rows.assign(one=1.0)[["one", *on]].astype(float) for rows in (known, new))
    return new_x @ np.linalg.lstsq(x, y.astype(float))[0]


def ricker(known: pd.DataFrame, new: pd.DataFrame, on: list[str]) -> pd.Series:
    return new.ssb * np.exp(regression(np.log(known.recruits / known.ssb), known, new, on))


def half_values(known: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    most = 1.1 * known.recruits.max()
    half = regression(known.ssb * (most / known.recruits - 1), known, new, ["celsius"])
    return most * new.ssb / (half.clip(lower=0) + new.ssb)


CURVES = {
    "Ricker": partial(ricker, on=["ssb"]),
    "Half values on temperature": half_values,
    "Ricker with temperature": partial(ricker, on=["ssb", "celsius"]),
}


@study("multispecies")
def multispecies_cod_recruitment() -> Results:
    """Figs 1–2 of the paper, by least squares on today's cod assessment."""
    every = cod_year_classes()
    papers, rows = every.loc[1973:1990], []
    for classes in (papers, every):
        years = f"{classes.index.min()}–{classes.index.max()}"
        for name, curve in CURVES.items():
            unseen = pd.concat(curve(classes.drop(y), classes.loc[[y]]) for y in classes.index)
            error = np.log(unseen / classes.recruits).abs().mean()
            correlation = curve(classes, classes).corr(classes.recruits)
            rows.append((years, name, figure(correlation, 2), figure(error, 2)))
    headings = ["Year classes", "Curve", "Correlation", "Prediction error"]

    picture = Figure(figsize=(8, 3), layout="constrained")
    axes = picture.subplots()
    axes.plot(papers.recruits, "k.", label="Assessment")
    for name, colour in zip(CURVES, (ORANGE, BLUE), strict=False):
        axes.plot(CURVES[name](papers, papers), color=colour, label=name)
    axes.set(xlabel="Year class", ylabel="Millions", xticks=range(1974, 1991, 4))
    plain(axes, "Cod at age 3")
    picture.legend(loc="outside right center", frameon=False)
    return {"curves": picture, "scores": table(headings, rows, labels=2)}


def recorded_stocks(data: bb.Dataset) -> dict[str, pd.Series]:
    """In kt, of the ages that the model's totals count."""
    capelin, cod = data["capelin_at_age"].query("age >= 1"), data["cod_at_age"].query("age >= 3")
    by_year = {
        "capelin": (capelin.number_billions * capelin.weight_g).groupby(capelin.year),
        "cod": (cod.number_millions * cod.weight_kg).groupby(cod.year),
    }
    return {stock: kt.sum(min_count=1).astype(float) for stock, kt in by_year.items()}


def stocks_beside_data(fit: bb.Fit) -> Results:
    picture, rows = Figure(figsize=(8.6, 3), layout="constrained"), []
    panels = zip(picture.subplots(1, 2), ("Survey", "Assessment"), strict=True)
    for (axes, source), (stock, seen) in zip(
        panels, recorded_stocks(fit.data).items(), strict=True
    ):
        draws = fit.group("posterior")[f"{stock}_stock"]
        low, median, high = draws.quantile([0.05, 0.5, 0.95], ("chain", "draw")).to_pandas().values
        years = draws[draws.dims[-1]].to_numpy()
        seen = seen.reindex(years)
        axes.fill_between(years, low, high, color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(years, median, color=BLUE, label="Model")
        axes.plot(years, seen, "k.", label=source)
        axes.set_ylabel("Thousand tonnes (kt)")
        axes.yaxis.set_major_formatter("{x:,.0f}")
        plain(axes, f"The {stock} stock")
        axes.legend(frameon=False)
        logs = pd.Series(np.log(median), years), np.log(seen)
        ratio = np.exp((logs[0] - logs[1]).mean())
        rows.append((stock.title(), figure(logs[0].corr(logs[1]), 2), figure(ratio, 2)))
    headings = ["Stock", "Correlation of the logs", "Model ÷ data, geometric mean"]
    return {"stocks": picture, "agreement": table(headings, rows)}


def parameter_table(posterior: xr.Dataset) -> str:
    rows = [
        (label, bb.estimate(posterior[name].sel({"stock": stock} if stock else {})), papers)
        for label, (name, stock, papers) in PARAMETERS.items()
    ]
    persistence = posterior.autocorrelation.sel(series="capelin mortality")
    others = {
        "Autocorrelation of capelin's residual mortality": (persistence, "0"),
        "Catchability of capelin at age 1": (posterior.age_1_catchability, ""),
        "Consumption of capelin by cod (kt a year)": (
            posterior.yearly_consumption.mean("year"),
            "",
        ),
    }
    rows += [(label, bb.estimate(draws), papers) for label, (draws, papers) in others.items()]
    return table(["Quantity", "Median (90% interval)", "The paper"], rows)


def winter_consumption(fit: bb.Fit) -> str:
    """The fit observes the log of the series plus 10 kt."""
    seen = fit.group("observed_data").log_consumption.to_series()
    seen.index = [int(cell.partition(",")[0]) for cell in seen.index]
    draws = fit.group("posterior").immature_cod_consumption
    misses = np.log(draws.median(("chain", "draw")).to_series() + 10) - seen
    winters = [1991, 1992, 1993]
    rows = [
        ("The series that is fitted", *(figure(np.exp(seen[year]) - 10) for year in winters)),
        ("The model", *(bb.estimate(draws.sel(year=year)) for year in winters)),
    ]
    return (
        f"{table(['Consumption in January–March (kt)', *map(str, winters)], rows)}\n\n"
        f"Over all {len(seen)} winters, the model misses the series by a factor of "
        f"{np.exp(np.sqrt((misses**2).mean())):.1f} (the root mean square on the log scale)."
    )


@study("multispecies")
def multispecies_series() -> Results:
    fit = fitted("multispecies", "public")
    fit.require_converged("the manual cannot quote it")
    return stocks_beside_data(fit) | {
        "parameters": parameter_table(fit.group("posterior")),
        "consumption": winter_consumption(fit),
    }
