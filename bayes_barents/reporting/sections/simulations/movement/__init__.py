"""The simulated movement in the report."""

from collections.abc import Iterator, Sequence

import numpy as np

from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import MISSING, known_estimate, listing, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.models.common.simulated_overlap import UNPROVEN
from bayes_barents.models.movement.data.forcing import MONTHS
from bayes_barents.models.movement.dynamics.rules import BEST_PRESET, PRESETS
from bayes_barents.models.movement.statements import ABOUT_STATIONS, ABOUT_THE_SIMULATOR
from bayes_barents.reporting.document import Block, Figure, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.reporting.sections.simulations.movement import maps
from bayes_barents.simulation.result import Simulation

_SPECIES = ("capelin", "cod")
# Fewer runs than this give no tails.
_FEW_RUNS = 10
_WORRYING_STARVATION = 0.3


class MovementSection(SimulationSection):
    def __init__(self, simulation: Simulation, beside: Sequence[Fit]) -> None:
        is_idealised = simulation.record["origins"]["temperature"] == "idealised"
        self._note = ", idealised sea" * is_idealised
        title, alerts = f"Simulated movement{self._note}", _alerts(simulation, beside)
        summary = _summary(simulation, "In the idealised sea" if is_idealised else "")
        super().__init__(simulation, title, alerts, summary)

    def assumptions(self) -> Iterator[str]:
        return _assumptions(self.simulation)

    def findings(self) -> list[Block]:
        simulation, note = self.simulation, self._note
        shown = simulation.group("maps")
        caption = (
            "In the middle of each month, in the run with the most typical parameters. North is "
            "roughly up, and a map is 1,800 km wide."
        )
        moving = [maps.animation_panel(shown, species, note) for species in _SPECIES]
        return [
            Block("Consumption and growth", [_consumption(simulation, note), _results(simulation)]),
            *_presets(simulation),
            Block(
                "Where the fish are",
                [
                    Figure(
                        [maps.monthly_panel(shown, species, note) for species in _SPECIES], caption
                    ),
                    Figure(moving, "The same run, five days at a time, in the same colours."),
                ],
            ),
        ]


def _alerts(simulation: Simulation, beside: Sequence[Fit]) -> Iterator[str]:
    if not simulation.converged:
        yield "NOT CONVERGED: the movement fit. The simulated movement cannot be trusted."
    if simulation.record["origins"]["temperature"] == "idealised":
        yield simulation.idealised
    own = {fit["fingerprint"] for fit in simulation.record["fits"]}
    if own and any(f.model == "movement" and f.fingerprint not in own for f in beside):
        yield "The movement was simulated from another fit than the one in this report."


def _rule(simulation: Simulation) -> str:
    rule = simulation.record["options"]["rule"]
    named = {"calibrated": "the calibrated rule", "presets": "the paper's fifteen rules"}
    return named.get(rule, f"the paper's rule {rule}")


def _summary(simulation: Simulation, opening: str) -> Iterator[str]:
    yield UNPROVEN
    draws, record = simulation.group("draws"), simulation.record
    options, runs = record["options"], draws.sizes["draw"]
    opening = opening or (f"From October {record['year']}" if record["year"] else "In this sea")
    yield (
        f"{opening}, with {_rule(simulation)}, cod eat "
        f"{known_estimate(draws.consumption.sel(month='all'), 'kt')} of capelin in a year. "
        f"Immature cod have {known_estimate(draws.overlap_days, 'days')} of full overlap in "
        f"January–March, and {known_estimate(100 * draws.spawning_success, '%')} of the mature "
        "capelin reach the spawning ground."
    )
    varied = ["the rule"] * isinstance(options["rule"], str)
    varied += ["the feeding and energy budget"] * (options["feeding"] == "drawn")
    yield (
        "This is a single run, so it has no intervals."
        if runs == 1
        else f"These intervals are the spread of {runs:,} runs, which differ in "
        f"{listing([*varied, 'the random swimming'])}. They leave out any error in the "
        "forcing, the starting stocks and the simulator."
        + " So few runs make them too narrow."
        * (runs < _FEW_RUNS)
    )
    for species in _SPECIES:
        if (share := float(draws.starved.sel(species=species).median())) > _WORRYING_STARVATION:
            yield f"{percent(share)} of the simulated {species} starve, so distrust their weights."
    if changes := record["departures"]:
        yield f"This movement departs from the default: {'; '.join(changes)}."
    yield from record.get("unused", ())


def _consumption(simulation: Simulation, note: str) -> Figure:
    eaten = flat(simulation.group("draws").consumption.sel(month=[*MONTHS]))
    axes = drawing.new_axes(f"Consumption by cod{note}", "", "kt a month")
    places = drawing.category_places(axes, [month[:3] for month in MONTHS])
    drawing.intervals(axes, places, eaten, drawing.BLUE, "")
    axes.set_ylim(0)
    return Figure([drawing.finish(axes, "Capelin eaten in each month")], drawing.INTERVAL_KEY)


def _compared(simulation: Simulation) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each run's results, and the paper's for each preset."""
    draws, paper = simulation.group("draws"), paper_table("published/2004_simulation_results")
    pairs = {
        "Consumption (kt)": (
            draws.consumption.sel(month="all"),
            1000 * paper.consumption_million_t,
        ),
        "Reach the ground (%)": (100 * draws.spawning_success, 100 * paper.spawning_proportion),
        "Capelin, age 2 (g)": (draws.capelin_weight[..., 0], paper.capelin_age2_weight_g),
        "Cod, age 6 (g)": (draws.cod_weight.sel(cod_age="age 6"), paper.cod_age6_weight_g),
    }
    return {name: (flat(ours), theirs.to_numpy()) for name, (ours, theirs) in pairs.items()}


def _results(simulation: Simulation) -> Table:
    draws, rule = simulation.group("draws"), simulation.record["options"]["rule"]
    preset = rule if isinstance(rule, int) else BEST_PRESET
    rows = [
        [name, known_estimate(ours), number(theirs[preset - 1])]
        for name, (ours, theirs) in _compared(simulation).items()
    ]
    for species in _SPECIES:
        starved = known_estimate(100 * draws.starved.sel(species=species))
        rows.append(
            [
                f"{species.title()} that starve (%)",
                starved,
                "20" if species == "capelin" else MISSING,
            ]
        )
    caption = (
        "Weights are those of the last day; summary.csv has all ages. The paper's figures are for "
        "the sea and the stocks of 1990–96, which are not public, so they need not agree."
    )
    return Table(["Result", "Here", f"The paper's rule {preset}"], "lrr", rows, caption)


def _presets(simulation: Simulation) -> Iterator[Block]:
    if simulation.record["options"]["rule"] == "presets":
        compared = _compared(simulation)
        rows = (
            [
                str(preset),
                *(
                    f"{number(ours[at])} / {number(theirs[at])}"
                    for ours, theirs in compared.values()
                ),
            ]
            for at, preset in enumerate(PRESETS)
        )
        caption = (
            "Each cell gives this simulation's result, and then that of the paper's Table 2. With "
            "options.feeding=paper, the runs differ only in their rule and their random swimming."
        )
        yield Block("The fifteen rules", [Table(["Rule", *compared], "lrrrr", rows, caption)])


def _assumptions(simulation: Simulation) -> Iterator[str]:
    origins, options = simulation.record["origins"], simulation.record["options"]
    sources = "; ".join(f"{name.replace('_', ' ')}: {origin}" for name, origin in origins.items())
    yield f"Where each input comes from. {sources[:1].upper()}{sources[1:]}."
    yield from simulation.record.get("forcing_notes", [])
    if "stations" in origins.values():
        yield ABOUT_STATIONS
    yield from ABOUT_THE_SIMULATOR
    yield (
        f"Each species is {options['individuals']:,} super-individuals. Overlap is the sum over "
        "the days of the immature cod's feeding level from capelin, which runs from 0 to 1."
    )
