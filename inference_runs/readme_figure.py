"""The README's figure: the assessment's spawning stock beside ICES's. It needs the public data."""

from pathlib import Path

import matplotlib.pyplot as plt

import bayes_barents as bb

out = Path(__file__).parent / "out"
data = bb.load_data("public")
if not (out / "assessment" / "posterior.nc").exists():
    bb.fit("assessment", data).save(out / "assessment")
fit = bb.load_fit(out / "assessment")
# Before 1988 the SSB rests on an assumed error of the catch.
ours = fit.summary().query("variable == 'spawning_biomass' and year >= 1988").astype({"year": int})
official = data["official_spawning_biomass"].query("year <= @ours.year.max()")
print(ours.tail(1).round(), bb.advise(fit), sep="\n")

figure, axes = plt.subplots(figsize=(8, 3.2), layout="constrained")
axes.fill_between(ours.year, ours.q05, ours.q95, color="#0072b2", alpha=0.2, linewidth=0)
axes.plot(ours.year, ours.q50, color="#0072b2", label="bayes-barents, with its 90% interval")
axes.plot(official.year, official.biomass_kt, "k.", label="ICES")
axes.axhline(200, color="#d55e00", linestyle="--", linewidth=1, label="200 kt")
axes.set_title("Spawning-stock biomass of Barents Sea capelin", loc="left", weight="bold")
axes.set(
    ylabel="Thousand tonnes (kt)",
    ylim=(0, 1.15 * ours.q95.max()),
    xlim=(ours.year.min(), ours.year.max() + 0.5),
)
axes.yaxis.set_major_formatter("{x:,.0f}")
axes.spines[["top", "right"]].set_visible(False)
axes.legend(frameon=False, loc="upper center", ncols=3)
figure.savefig(out / "spawning_biomass.png", dpi=110)
