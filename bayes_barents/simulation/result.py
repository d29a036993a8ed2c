"""`Simulation`: the results of a forward run, and all that its report needs."""

import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.datasets.dataset import Notes, mark_if_simulated
from bayes_barents.errors import NotConvergedError, Notice, unknown_name
from bayes_barents.formatting import listing
from bayes_barents.inference.result import Fit, mark_if_approximate
from bayes_barents.inference.summary import summarise, summarise_sequences
from bayes_barents.models.common.simulated_overlap import UNPROVEN
from bayes_barents.runtime.files import StrPath, write_bytes, write_csv
from bayes_barents.runtime.folders import SIMULATION_FILE, claimed
from bayes_barents.simulation import storage
from bayes_barents.simulation.storage import KINDS
from bayes_barents.specification.definition import Quantity

_FIELD_WORDS = {
    of: f"where {of.replace('_', ' ')} start" for of in ("capelin", "immature_cod", "mature_cod")
}
# An optimum over all draws has no interval. A risk is the mean of 0s and 1s, so no median either.
_WITHOUT_SPREAD = {
    "best_escapement": [],
    "best_cod_f": [],
    "collapse_risk": ["q50"],
    "extinction_risk": ["q50"],
}


class Simulation:
    """The results of a forward run. Make one with `simulate` or `load_simulation`.

    Attributes
    ----------
    tree
        The results, as an `xarray.DataTree`.
    record
        How they were made.
    fits
        Those that the run made for itself, by name.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> run = bb.simulate("movement", options={"runs": 2, "individuals": 1000})
    >>> run.summary().variable[0]
    'consumption'
    """

    def __init__(
        self, tree: xr.DataTree, record: Mapping[str, Any], fits: Mapping[str, Fit] | None = None
    ) -> None:
        self.tree = tree
        self.record = dict(record)
        self.fits = dict(fits or {})

    def __repr__(self) -> str:
        return f"Simulation({self.kind!r} on {self.record['data']!r})"

    @property
    def kind(self) -> str:
        return self.record["kind"]

    def group(self, name: str) -> xr.Dataset:
        if name not in KINDS[self.kind]:
            raise unknown_name(f"part of a {self.kind} simulation", name, sorted(KINDS[self.kind]))
        return self.tree.children[name].to_dataset()

    def summary(self) -> pd.DataFrame:
        """The rows of summary.csv. q05 to q95 is the 90% interval."""
        table = (summarise if self.kind == "yield" else summarise_sequences)(self.group("draws"))
        for name, also in _WITHOUT_SPREAD.items():
            table.loc[table.variable == name, ["sd", "q05", "q25", "q75", "q95", *also]] = np.nan
        if year := self.record.get("year"):
            table["year"] = pd.array([year + 1] * len(table), "Int64")
        return table

    def equilibria(self) -> pd.DataFrame:
        """The rows of equilibria.csv: the curves against spawning biomass."""
        bands = self.group("equilibria").to_dataarray().to_dataset("quantile")
        order = ["case", "pattern", "variable", "spawning_biomass_kt"]
        return bands.to_dataframe(order).reset_index()

    def escapements(self) -> pd.DataFrame:
        """The rows of escapements.csv: each target's outcome when years vary."""
        return self.group("escapement").to_dataframe(["pattern", "escapement_kt"]).reset_index()

    def rules(self) -> pd.DataFrame:
        """The rows of rules.csv: each harvest rule's outcome, as means over the sequences."""
        return self.group("rules").to_dataframe().reset_index()

    def overlap_prior(self) -> dict[str, Any]:
        """The overlap of a simulated movement, as `priors` for a fit of `consumption`.

        It warns that no rule of movement has passed its test against the surveys.
        """
        self.group("maps")  # refuses the other kinds of simulation
        warnings.warn(UNPROVEN, Notice, stacklevel=2)
        return {"overlap_intercept": dict(self.record["overlap_prior"])}

    @property
    def idealised(self) -> str:
        """A sentence that names the inputs that are idealised; empty if none is."""
        origins = self.record.get("origins", {})
        parts = [_FIELD_WORDS.get(name, name) for name in origins if origins[name] == "idealised"]
        return (
            f"IDEALISED. The simulated movement rests on sketches of these, and on no observation: "
            f"{listing(parts)}." * bool(parts)
        )

    @property
    def notes(self) -> Notes:
        return Notes(**self.record["data_notes"])

    @property
    def converged(self) -> bool:
        """Whether every fit behind the simulation has converged."""
        return all(fit["converged"] for fit in self.record["fits"])

    def require_converged(self, consequence: str) -> None:
        if failed := [fit["use"] for fit in self.record["fits"] if not fit["converged"]]:
            raise NotConvergedError(
                f"The fit for {listing(failed)} has not converged, so {consequence}. Fit again "
                "with more tuning and draws, or a higher sampler.target_accept."
            )

    def save(self, folder: StrPath) -> Path:
        """Write simulation.nc and the CSV files, and each of `fits` in a folder of its name."""
        folder = Path(folder)
        with claimed(folder):
            storage.refuse_folder_of_other(folder, self.kind)
            storage.write(folder / SIMULATION_FILE, self.tree, self.record)
            for name, fit in self.fits.items():
                fit.save(folder / name)
            mark_if_simulated(folder, self.notes.is_simulated)
            mark_if_approximate(folder, self.record.get("approximation", ""))
            if self.kind == "movement":
                self._save_beside_movement(folder)
            write_csv(folder / "summary.csv", self.summary())
            tables = {"yield": (self.equilibria, self.escapements), "strategy": (self.rules,)}
            for table in tables.get(self.kind, ()):
                write_csv(folder / f"{table.__name__}.csv", table())
        return folder

    def _save_beside_movement(self, folder: Path) -> None:
        entry = ", ".join(f"{k} = {json.dumps(v)}" for k, v in self.record["overlap_prior"].items())
        specification = (
            f'# {UNPROVEN}\nmodel = "consumption"\n\n[priors]\noverlap_intercept = {{ {entry} }}\n'
        )
        write_bytes(folder / "overlap_prior.toml", specification.encode())
        # A CSV file has no place to say so itself.
        if self.idealised:
            write_bytes(folder / "IDEALISED.txt", f"{self.idealised}\n".encode())
        else:
            (folder / "IDEALISED.txt").unlink(missing_ok=True)


def as_draws(
    arrays: Mapping[str, tuple[tuple[str, ...], np.ndarray]],
    coords: Mapping[str, Any],
    quantities: Mapping[str, Quantity],
    chains: int = 1,
) -> xr.Dataset:
    """Runs as chains of draws. Each array has runs first, and then the dims given beside it."""
    table = xr.Dataset(
        {
            name: (("chain", "draw", *dims), values.reshape(chains, -1, *values.shape[1:]))
            for name, (dims, values) in arrays.items()
        },
        coords,
    )
    for order, (name, quantity) in enumerate(quantities.items()):
        if name in table:
            table[name].attrs = quantity.attributes(order)
    return table


def load_simulation(path: StrPath) -> Simulation:
    """Open a saved simulation.

    Parameters
    ----------
    path
        The folder that it was saved in, or its simulation.nc.

    Returns
    -------
    Simulation
        Without its `fits`, which have folders of their own.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> run = bb.simulate("movement", options={"runs": 2, "individuals": 1000})
    >>> bb.load_simulation(run.save("out/movement")).kind
    'movement'
    """
    path = Path(path, SIMULATION_FILE) if Path(path).is_dir() else Path(path)
    return Simulation(*storage.read(path))
