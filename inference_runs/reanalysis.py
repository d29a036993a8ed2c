"""What `bayes-barents run` does, as a script to copy and change."""

from pathlib import Path

import bayes_barents as bb

out = Path(__file__).parent / "out"
data = bb.load_data("papers")

fits = {}
for model in ("consumption", "recruitment", "cohort", "stock", "maturation", "predation"):
    fits[model] = bb.fit(model, data, seed=1)
    fits[model].save(out / model)

consumption = fits["consumption"]
summary = consumption.summary()
wanted = summary.variable.isin(["spawning_biomass", "consumption"])
print(summary.loc[wanted, ["variable", "year", "unit", "q05", "q50", "q95"]].round())

advice = bb.advise(consumption, escapement=200, risk=0.05)
advice.save(out / "consumption")
print(advice)

sustainable = bb.simulate("yield", fits=fits["stock"])
sustainable.save(out / "yield")
print(sustainable.summary().query("variable == 'msy'")[["group", "q05", "q50", "q95"]].round())

print("Report:", bb.report([*fits.values(), sustainable], out / "report.html", advice=advice))
