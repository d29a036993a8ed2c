"""Figs 1–2 and 11–12 of Tjelmeland (1995), for docs/multispecies-results.md.

It needs the public data, and fits no model by NUTS.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
OUT.mkdir(exist_ok=True)
plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
plt.rcParams.update({"axes.titlelocation": "left", "legend.frameon": False})
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"

public = bb.load_data("public")
cod = public["cod_at_age"]
CLASSES = pd.DataFrame(
    {
        "ssb": (cod.number_millions * cod.weight_kg * cod.mature_fraction).groupby(cod.year).sum(),
        "recruits": cod.query("age == 3").set_index("year").number_millions.rename(lambda y: y - 3),
        "celsius": public["kola_temperature"].query("month == 9").set_index("year").temperature_c,
    }
).dropna()


def regression(y: pd.Series, known: pd.DataFrame, new: pd.DataFrame, *on: str) -> pd.Series:
    x, new_x = (table.assign(one=1.0)[["one", *on]].astype(float) for table in (known, new))
    return new_x @ np.linalg.lstsq(x, y.astype(float))[0]


def ricker(known: pd.DataFrame, new: pd.DataFrame, *also: str) -> pd.Series:
    return new.ssb * np.exp(
        regression(np.log(known.recruits / known.ssb), known, new, "ssb", *also)
    )


def half_values(known: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    most = 1.1 * known.recruits.max()
    half = regression(known.ssb * (most / known.recruits - 1), known, new, "celsius")
    return most * new.ssb / (half.clip(lower=0) + new.ssb)


CURVES = {
    "Ricker": ricker,
    "Half values on temperature": half_values,
    "Ricker with temperature": lambda known, new: ricker(known, new, "celsius"),
}
for first, last in ((1973, 1990), (1946, 2017)):
    classes = CLASSES.loc[first:last]
    for name, curve in CURVES.items():
        unseen = pd.concat(curve(classes.drop(y), classes.loc[[y]]) for y in classes.index)
        miss = np.log(unseen / classes.recruits).abs().mean()
        r = curve(classes, classes).corr(classes.recruits)
        print(f"{first}–{last}, {len(classes)}, {name}: r = {r:.2f}; left out, off by {miss:.2f}")

classes = CLASSES.loc[1973:1990]
figure, axes = plt.subplots(figsize=(6, 3), layout="constrained")
axes.plot(classes.recruits, "k.", label="Assessment")
for name, colour in zip(CURVES, (ORANGE, BLUE), strict=False):
    axes.plot(CURVES[name](classes, classes), color=colour, label=name)
axes.set(title="Cod at age 3", xlabel="Year class", ylabel="Millions", ylim=0)
axes.set_xticks(range(1974, 1991, 4))
axes.legend()
figure.savefig(OUT / "multispecies_ricker.png", dpi=100)

MEAN_MORTALITY = 0.19  # of the appendix's years at scaling 2, per quarter
figure, panels = plt.subplots(1, 2, figsize=(8, 3), layout="constrained", sharey=True)
for axes, scaling in zip(panels, (2.0, 5.0), strict=True):
    for season in ("autumn", "all_year"):
        options = {"plankton_scaling": scaling, "mature_cod_eat_forage": season}
        run = bb.standard_run(options).set_index("year")
        print(options, run.loc[51:].mean().round().to_dict())
        if scaling == 2:
            lean = bb.standard_run(options, capelin_mortality=MEAN_MORTALITY).set_index("year")
            print("With the mean mortality:", lean.loc[51:].mean().round().to_dict())
    for stock, colour in (("capelin", BLUE), ("cod", ORANGE), ("herring", GREEN)):
        axes.plot(run[f"{stock}_kt"] / 1000, color=colour, label=stock.title())
    axes.set(title=f"Plankton scaling {scaling:g}", xlabel="Year of the run")
panels[0].set(ylabel="Million tonnes", ylim=0)
figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
figure.savefig(OUT / "multispecies_standard_run.png", dpi=100)
