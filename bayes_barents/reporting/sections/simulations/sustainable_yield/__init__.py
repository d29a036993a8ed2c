"""The sustainable yield in the report."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import MISSING, estimate, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Block, Figure, Table
from bayes_barents.reporting.sections.models.recruitment import recruitment_figure
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.reporting.sections.simulations.sustainable_yield import figures, statements
from bayes_barents.reporting.sections.simulations.sustainable_yield.statements import CASE_TITLES
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.sustainable_yield.plan import CASES, UNCHANGED
from bayes_barents.simulation.sustainable_yield.population import PATTERNS
from bayes_barents.simulation.sustainable_yield.tables import BASE

_BANDS = "Lines are medians, and bands 90% intervals."
# Our variable, and the paper's column.
_AT_MSY = {
    "Yield": ("msy", "msy"),
    "SSB": ("spawning_biomass_at_msy", "spawning_stock"),
    "Autumn stock": ("autumn_stock_at_msy", "autumn_stock"),
    "Left to predators": ("natural_deaths_at_msy", "natural_deaths"),
}
_UNFISHED = ("unfished_spawning_biomass", "unfished_autumn_stock", "unfished_natural_deaths")
_FISHERIES = {"winter": "Winter only", "autumn": "Autumn only", "equal": "Equal catches"}


class YieldSection(SimulationSection):
    def __init__(self, simulation: Simulation, beside: Sequence[Fit]) -> None:
        alerts, summary = statements.alerts(simulation, beside), statements.summary(simulation)
        super().__init__(simulation, "Sustainable yield", alerts, summary)

    def findings(self) -> list[Block]:
        simulation = self.simulation
        return [
            _equilibria(simulation),
            _curves(simulation),
            *_cases(simulation),
            _noise(simulation),
        ]

    def assumptions(self) -> Iterable[str]:
        return statements.assumptions(self.simulation)


def _printed(settings: Mapping[str, Any]) -> pd.DataFrame:
    """The paper's equilibria in kt, by pattern, where it ran with these settings."""
    table = 1000 * paper_table("published/1982_equilibria").set_index("case")
    table = table.rename(columns=lambda name: name.removesuffix("_million_t"))
    names = {}
    if settings == UNCHANGED:
        names = {"winter_only": "winter", "autumn_only": "autumn", "equal_shares": "equal"}
        names["no_fishing"] = "none"
    elif settings == UNCHANGED | {"survey_scale": CASES["survey_scale"]}:
        names = {"survey_x1.5": "equal"}
    return table.loc[[*names]].rename(names)


def _rows(label: str, cells: Sequence[str], printed: pd.DataFrame, key: str) -> Iterator[list[str]]:
    yield [label, *cells]
    if key in printed.index:
        yield ["… in the paper", *(number(printed.loc[key, c]) for _, c in _AT_MSY.values())]


def _equilibria(simulation: Simulation) -> Block:
    draws, printed = simulation.group("draws"), _printed(simulation.record["settings"])
    rows = [
        *_rows("No fishing", [MISSING, *(estimate(draws[n]) for n in _UNFISHED)], printed, "none")
    ]
    for pattern, label in _FISHERIES.items():
        cells = [estimate(draws[name].sel(pattern=pattern)) for name, _ in _AT_MSY.values()]
        rows += _rows(label, cells, printed, pattern)
    ends = (draws.lowest_escapement_near_msy, draws.highest_escapement_near_msy)
    ranges = (
        [label, *(estimate(end.sel(pattern=pattern)) for end in ends)]
        for pattern, label in _FISHERIES.items()
    )
    return Block(
        "If all years were alike",
        [
            Table(
                ["Fishery", *_AT_MSY],
                "lrrrr",
                rows,
                "In kt, at maximum sustainable yield (MSY). The paper's figures are for 1973–80. "
                "“Left to predators” is natural deaths, without those of one-year-olds and those "
                "after spawning. The paper does not say which deaths it counts.",
            ),
            "Yield rises as natural mortality falls. Here that mortality is "
            f"{simulation.record['natural_mortality']:.3f} a month, and the paper's is "
            f"{paper_table('published/1982_overall_fit').mortality_per_month[0]:.3f}.",
            Table(
                ["Fishery", "From", "To"],
                "lrr",
                ranges,
                "The spawning stocks, in kt, that give at least 95% of MSY.",
            ),
        ],
    )


def _curves(simulation: Simulation) -> Block:
    record, curves = simulation.record, simulation.group("equilibria").sel(case=BASE)
    printed = _printed(record["settings"])
    recruitment = recruitment_figure(
        "Stock and recruitment", simulation.group("recruitment"), record["printed_curve"]
    )
    seasons = [
        figures.by_season(curves, name, printed) for name in ("yield_kt", "natural_deaths_kt")
    ]
    equal = figures.with_equal_catches(curves, "Equal catches in both seasons", printed)
    return Block(
        "The curves",
        [
            Figure(
                seasons,
                f"The paper's Figure 4: a fishery in winter only, and in autumn only. {_BANDS} A "
                "draw whose unfished stock is smaller counts with no yield.",
            ),
            Figure(
                [equal, *recruitment.panels],
                f"The paper's Figures 5 and 3. {_BANDS} Diamonds are its values at MSY.",
            ),
        ],
    )


def _cases(simulation: Simulation) -> list[Block]:
    draws, curves = simulation.group("draws"), simulation.group("equilibria")
    rows: list[list[str]] = []
    panels, notes = [], []
    for case in (str(case) for case in curves.case.values if case != BASE):
        printed = _printed(simulation.record["settings"] | {case: CASES[case]})
        cells = [estimate(draws[f"case_{name}"].sel(case=case)) for name, _ in _AT_MSY.values()]
        rows += _rows(CASE_TITLES[case], cells, printed, "equal")
        panels.append(figures.with_equal_catches(curves.sel(case=case), CASE_TITLES[case], printed))
        notes.append(statements.doubts(draws, case))
    if not rows:
        return []
    caption = (
        "In kt, at MSY with equal catches. The paper finds MSY unchanged by a higher mortality of "
        "spawners, and 10% higher if half survive spawning."
    )
    figure = Figure(panels, f"As the paper's Figures 6 (surveys) and 7 (survival). {_BANDS}")
    return [
        Block(
            "Other cases",
            [Table(["Case", *_AT_MSY], "lrrrr", rows, caption), *filter(None, notes), figure],
        )
    ]


def _noise(simulation: Simulation) -> Block:
    draws, outcomes = simulation.group("draws"), simulation.group("escapement")
    limit, accepted = statements.limit_of(simulation), percent(statements.ACCEPTED_RISK)
    rows = []
    for pattern in PATTERNS:
        best = draws.sel(pattern=pattern)
        safe = statements.safe_escapement(outcomes.sel(pattern=pattern))
        rows.append(
            [
                _FISHERIES[pattern],
                number(float(best.best_escapement[0, 0])),
                number(float(best.yield_at_best_escapement.mean())),
                percent(float(best.risk_at_best_escapement.mean())),
                "none" if safe is None else number(float(safe.escapement_kt)),
                MISSING if safe is None else number(float(safe.expected_yield_kt)),
            ]
        )
    headers = ["Fishery", "Best target", "Its yield", "Its risk", "Safe target", "Its yield"]
    caption = (
        f"Targets and yields are kt. The best target has the highest mean yield over all draws and "
        f"years. The risk is the share of years with an SSB under {limit}. The safe target is the "
        f"lowest of those tried that keeps the risk within {accepted}, if any does."
    )
    key = (
        "Means over draws and years. The band holds 90% of the draws' long-run yields in a winter "
        f"fishery, and the dashed line is at {accepted}."
    )
    return Block(
        "As years vary",
        [
            "Each year the fishery takes what its survey shows above a target escapement.",
            Table(headers, "lrrrrr", rows, caption),
            Figure(figures.noisy_panels(outcomes, limit), key),
        ],
    )
