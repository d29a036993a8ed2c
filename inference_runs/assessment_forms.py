"""The assessment's hindcasts for 1985–99, in each of its forms. It needs the public data."""

from pathlib import Path

import pandas as pd

import bayes_barents as bb
from bayes_barents.checks.hindcast import scores
from bayes_barents.inference.refitting import Refitter
from bayes_barents.models.specification import specify

FORMS = {
    "default": {},
    "type II": {"predation": "type_2"},
    "type III": {"predation": "type_3"},
    "knife edge": {"ogive": "14_cm"},
    "temperature": {"temperature": True},
    "herring": {"herring": True},
}
FIRST_WITH_HERRING = 1994

data = bb.load_data("public")
seen = data["capelin_maturing"].set_index("year").biomass_kt
# Scores need fewer draws than advice does.
quick = {"draws": 400, "tune": 300, "max_extensions": 0}
longest = specify("assessment", {"options": {"last_year": 1998}, "sampler": quick})
refitter, rows = Refitter(longest, data), []
for form, options in FORMS.items():
    for last in range(1998, FIRST_WITH_HERRING - 1 if form == "herring" else 1983, -1):
        fit = refitter.refit({**options, "last_year": last})
        draws = fit.group("posterior").next_survey.to_numpy().ravel()
        r_hat = fit.summary().query("variable == 'next_survey'").r_hat.item()
        rows.append(
            {"form": form, "year": last + 1, "r_hat": r_hat}
            | scores(draws, seen[last + 1], seen[last])
        )

table = pd.DataFrame(rows)
out = Path(__file__).parent / "out"
out.mkdir(exist_ok=True)
table.to_csv(out / "assessment_forms.csv", index=False)
table["gain"] = table.year.map(table.query("form == 'default'").set_index("year").crps) - table.crps
table[["error", "naive"]] = table[["log_error", "naive_log_error"]].abs()
measures = dict.fromkeys(["inside", "error", "naive", "crps"], "mean")
print(table.groupby("form").agg(measures | {"gain": ["mean", "sem"], "r_hat": "max"}).round(3))
