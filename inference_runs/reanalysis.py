"""What `bayes-barents run` does, as a script to copy and change."""

from pathlib import Path

import bayes_barents as bb

out = Path(__file__).parent / "out"
data = bb.load_data("papers")

consumption = bb.fit("consumption", data, seed=1)
consumption.save(out / "consumption")
recruitment = bb.fit("recruitment", data, seed=1)
recruitment.save(out / "recruitment")

summary = consumption.summary()
wanted = summary.variable.isin(["spawning_biomass", "consumption"])
print(summary.loc[wanted, ["variable", "year", "unit", "q05", "q50", "q95"]].round())

advice = bb.advise(consumption, escapement=200, risk=0.05)
advice.save(out / "consumption")
print(advice)

print("Report:", bb.report([consumption, recruitment], out / "report.html", advice=advice))
