"""The tables of docs/multspec-results.md, but the last two. It needs the public data."""

import numpy as np

import bayes_barents as bb

AS_IN_THE_PAPER = {
    "options": {"likelihood": "t", "maturation": "otolith"},
    "priors": {"exposed_immature_share": {"dist": "DiracDelta", "c": 0}},
}
CASES = ["otolith", "double_otolith", "working_group"]


def as_printed(value: float) -> str:
    return f"{value:g}".replace("-", "−")


def row(label, printed, posteriors, decimals=0, judged=True):
    """A cell is bold where the first printed value lies outside its interval."""

    def cell(draws) -> str:
        low, median, high = np.quantile(draws, [0.05, 0.5, 0.95])
        a, b, c = (f"{float(f'{q:.2g}'):,g}" for q in (median, low, high))
        if decimals:
            a, b, c = (f"{q:z.{decimals}f}" for q in (median, low, high))
        text = f"{a} ({b}{' to ' if low < 0 else '–'}{c})".replace("-", "−")
        return text if low <= printed[0] <= high or not judged else f"**{text}**"

    print(
        "|", " | ".join([label, ", ".join(map(as_printed, printed)), *map(cell, posteriors)]), "|"
    )


fits = [bb.fit("maturation", data).group("posterior") for data in ("papers", "public")]
ogives = bb.paper_table("published/1990_maturation")
for label, name, column, decimals in (
    ("P2", "length_at_maturity", "length_at_maturity_cm", 1),
    ("P1", "maturation_intensity", "intensity_per_cm", 2),
):
    for sex, rows in ogives.groupby("sex"):
        row(f"{label}, {sex}s", [*rows[column]], [fit[name].sel(sex=sex) for fit in fits], decimals)

print()
whole = [
    bb.fit("predation", data, **changes)
    for data, changes in (("public", AS_IN_THE_PAPER), ("papers", {}), ("public", {}))
]
print("Converged:", [fit.converged for fit in whole])
fits = [fit.group("posterior") for fit in whole]
runs = bb.paper_table("published/1990_predation")
for label, name, column in (
    ("Scaling", "acoustic_scaling", "scaling"),
    ("Lowest scaling", "lowest_scaling", "scaling"),
    ("Half value", "half_value", "half_value_kt_per_nmi2"),
    ("Maximum consumption", "max_consumption", "max_consumption_kg_per_month"),
):
    row(label, [*runs[column].unique()], [fit[name] for fit in fits])
for area, food in bb.paper_table("published/1990_other_food").itertuples(index=False):
    row(f"Other food, area {area}", [food], [f.other_food.sel(feeding_area=area) for f in fits], 4)
for label, table, column, name, factor in (
    *((x, "migration", x, x, 1) for x in ("x1", "x2", "x3")),
    ("SSB", "spawning_biomass", "spawning_biomass_kt", "spawning_biomass", 1),
    ("Z", "spawning_biomass", "total_mortality", "total_mortality", 3),
    ("M", "spawning_biomass", "natural_mortality", "natural_mortality", 3),
    (
        "SSB",
        "rescaled_spawning_biomass",
        "spawning_biomass_kt",
        "spawning_biomass_survey_scale",
        1,
    ),
    ("M", "rescaled_spawning_biomass", "natural_mortality", "natural_mortality_survey_scale", 3),
):
    print()
    decimals = 2 if table == "migration" else 0
    printed = bb.paper_table(f"published/1990_{table}").pivot(index="year", columns="case")[column]
    for year, values in printed[CASES].iterrows():
        draws = [factor * fit[name].sel({fit[name].dims[-1]: year}) for fit in fits]
        row(f"{label}, {year}", [*values], draws, decimals, name != "spawning_biomass_survey_scale")

print()
for year in range(1984, 1989):
    shares = (bb.estimate(100 * fit.western_share.sel(year=year)) for fit in fits)
    print(f"| Western share, {year} | | {' | '.join(shares)} |")
print("Its prior:", bb.estimate(100 * whole[-1].group("prior").western_share))
print("Exposed:", [bb.estimate(fit.exposed_immature_share) for fit in fits[1:]])
print("Cell error:", [bb.estimate(fit.cell_scatter) for fit in fits[1:]])

print()
patterns = bb.paper_table("published/1990_migration_pattern_sensitivity")
patterns = patterns.set_index(["year", "pattern_year"]).spawning_biomass_kt
for (year, like), kt in patterns.items():
    if like != year:
        others = (fit[["x1", "x2", "x3"]].sel(year=like) for fit in fits)
        changes = [
            bb.replay(fit, year, **other) - bb.replay(fit, year)
            for fit, other in zip(whole, others, strict=True)
        ]
        row(f"{year} as {like}", [kt - patterns[year, year]], changes)
shifts = bb.paper_table("published/1990_migration_parameter_sensitivity")
baseline, reference = {"x1": 0, "x2": 0, "x3": 0}, shifts.query("change_percent == 0").iloc[0, -1]
for name, change, kt in shifts.query("change_percent != 0").itertuples(index=False):
    moved = baseline | {name: change / (100 if name == "x1" else 200)}
    changes = [bb.replay(fit, 1985, **moved) - bb.replay(fit, 1985, **baseline) for fit in whole]
    row(f"1985, {name} = {as_printed(moved[name])}", [kt - reference], changes)
