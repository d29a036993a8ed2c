"""The harvest strategies in the report."""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import (
    MISSING,
    as_printed,
    estimate,
    known_estimate,
    listing,
    number,
    percent,
)
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Block, Figure, Table
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.reporting.sections.simulations.strategy import figures, statements
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.strategy.scores import GONE_KT, GONE_YEARS


class StrategySection(SimulationSection):
    def __init__(self, simulation: Simulation, beside: Sequence[Fit]) -> None:
        alerts, summary = statements.alerts(simulation, beside), statements.summary(simulation)
        super().__init__(simulation, "Harvest strategies", alerts, summary)

    def findings(self) -> list[Block]:
        simulation = self.simulation
        paths = figures.path_panels(simulation, statements.todays_rule(simulation).rule)
        caption = "One simulated sequence under two rules. Each panel has its own scale."
        sequence = Block("One sequence", [Figure(paths, caption)])
        return [_trade_off(simulation), *_optima(simulation), sequence]

    def assumptions(self) -> Iterable[str]:
        return statements.assumptions(self.simulation)


def _trade_off(simulation: Simulation) -> Block:
    options, shown = simulation.record["options"], statements.shown_rules(simulation)
    catches = simulation.group("draws").mean_catch.sel(stock="capelin")
    rows = (
        [
            rule.rule,
            estimate(catches.sel(rule=rule.rule)) if rule.capelin_catch_kt else "0",
            percent(rule.capelin_catch_variability) if rule.capelin_catch_kt else MISSING,
            *map(percent, (rule.p_closed, rule.p_below_limit, rule.collapse_risk)),
            percent(rule.extinction_risk),
            number(rule.cod_catch_kt),
        ]
        for rule in shown.sort_values(
            "kind", key=lambda k: k == "target", kind="stable"
        ).itertuples()
    )
    headers = [
        "Rule",
        "Capelin, median (kt)",
        "Change",
        "Closed",
        "Below limit",
        "Collapse",
        "Extinct",
        "Cod (kt)",
    ]
    caption = (
        f"The fishing mortality (F) of cod is {options['usual_cod_f']:g}, unless a rule names or "
        "sets another. The capelin catch is the median and 90% interval of the sequences' mean "
        "catches, and the other columns are means. “Change” is the change in catch from one year "
        "to the next, over the mean catch. “Closed” is the share of years without a TAC, and "
        f"“Below limit” the share with an SSB under {as_printed(options['limit'])} kt. “Collapse” "
        f"is the chance of {options['collapse_years']} such years in a row. “Extinct” is the "
        f"chance that the SSB is under {GONE_KT} kt in each of the last {GONE_YEARS} years. "
        "rules.csv has all the rules."
    )
    key = (
        "Means over the sequences; higher and further left is better. The numbers are each "
        "family's lowest and highest escapement (kt). A few rich sequences can lift a mean catch "
        "far above the median in the table."
    )
    if own := [f"{n} is '{name}'" for n, name in enumerate(shown.rule[shown.kind == "own"], 1)]:
        key += f" Of your own rules, {listing(own)}."
    return Block(
        "Yield against risk",
        [
            Figure(figures.trade_off_panels(simulation), key),
            Table(headers, "lrrrrrrr", rows, caption),
        ],
    )


def _optima(simulation: Simulation) -> Iterator[Block]:
    if not (panels := figures.catch_panels(simulation)):
        return
    caption = "Means over the sequences for capelin; for cod, their median and 90% band."
    tables = [table for table in (_best_escapement(simulation), _best_cod_f(simulation)) if table]
    note = (
        "As in the paper, each sequence has its own best rule, found with hindsight. The intervals "
        "therefore include both process error and the uncertainty of the parameters. Hindsight "
        "makes the catches a little too high."
    )
    yield Block("The highest catch", [Figure(panels, caption), *[note] * bool(tables), *tables])


def _best_escapement(simulation: Simulation) -> Table | None:
    printed = paper_table("published/1995_capelin_strategy").set_index("cod_f")
    columns = ["escapement_million_t", "capelin_catch_million_t"]
    printed[columns] *= 1000
    headers = ["Cod F", "Best escapement (kt)", "Capelin catch (kt)"]
    return _beside_the_paper(simulation, "optimal_escapement", headers, printed, columns)


def _best_cod_f(simulation: Simulation) -> Table | None:
    printed = paper_table("published/1995_cod_strategy")
    printed.index = (1000 * printed.escapement_million_t).round()
    printed["cod_catch_million_t"] *= 1000
    headers = ["Escapement (kt)", "Best cod F", "Cod catch (kt)"]
    columns = ["cod_f", "cod_catch_million_t"]
    return _beside_the_paper(simulation, "optimal_cod_f", headers, printed, columns)


def _beside_the_paper(
    simulation: Simulation, name: str, headers: list[str], printed: pd.DataFrame, columns: list[str]
) -> Table | None:
    draws, record = simulation.group("draws"), simulation.record
    if name not in draws:
        return None
    scalings = "2 and 5"
    if record["source"] == "appendix":
        printed = printed[printed.plankton_scaling == record["printed_scaling"]]
        scalings = f"{record['printed_scaling']:g}"
    given, rows = draws[name].dims[-1], []
    for value in draws[given].values:
        row = [f"{value:,g}"]
        for variable, column in zip((name, f"catch_at_{name}"), columns, strict=True):
            theirs = " / ".join(f"{one:g}" for one in printed[column][printed.index == value])
            row += [
                known_estimate(draws[variable].sel({given: value})),
                theirs or MISSING,
            ]
        rows.append(row)
    caption = f"{headers[1]}. The paper has means of ten sequences, at plankton scaling {scalings}."
    return Table([*headers[:2], "Paper", headers[2], "Paper"], "lrrrr", rows, caption)
