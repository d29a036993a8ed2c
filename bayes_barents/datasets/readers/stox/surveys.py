"""One survey a year, from the several files in which a StoX project says the same thing."""

from collections.abc import Sequence
from pathlib import PurePath

import pandas as pd

from bayes_barents.datasets.part import ROW, UNREAD, Part
from bayes_barents.datasets.problems import Problem, Severity, UnreadableError
from bayes_barents.datasets.readers.stox import tidy_tables
from bayes_barents.datasets.readers.stox.estimate import Estimate, Kind
from bayes_barents.datasets.readers.stox.tidy_tables import Tables
from bayes_barents.datasets.readers.unaged import unaged_share
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import percent

# The mean of a bootstrap is seldom further than this from the estimate that it started from.
_SAME_SURVEY = 0.1
_SAME_ESTIMATE = 0.01
_WHOLE = ("bootstrap", "individuals")


def stox_parts(
    estimates: Sequence[Estimate], problems: list[Problem], set_aside: dict[str, str]
) -> list[Part]:
    """`set_aside` gets what became of each file that gives no rows of its own."""
    by_year: dict[int, list[Estimate]] = {}
    for estimate in estimates:
        beside = {
            e.year for e in estimates if e.kind in _WHOLE and _project(e) == _project(estimate)
        }
        if year := estimate.year or (beside.pop() if len(beside) == 1 else None):
            by_year.setdefault(year, []).append(estimate)
        else:
            message = (
                "does not say its year. End its name in the year, or give the file or its "
                "folder a `year` under [[files]] in dataset.toml."
            )
            problems.append(Problem("error", estimate.file, message, table="capelin_survey"))
    surveys = (_Survey(year, own, problems, set_aside) for year, own in by_year.items())
    return [part for survey in surveys for part in survey.parts()]


def _project(estimate: Estimate) -> tuple[str, ...]:
    folders = PurePath(estimate.file).parent.parts
    return folders[: folders.index("output")] if "output" in folders else folders


class _Survey:
    def __init__(
        self, year: int, estimates: list[Estimate], problems: list[Problem], aside: dict[str, str]
    ) -> None:
        self.year, self.estimates, self.problems, self.set_aside = year, estimates, problems, aside
        self.used: list[Estimate] = []

    def parts(self) -> list[Part]:
        try:
            tables = self._tables()
        except UnreadableError as error:
            self._complain("error", (self.used or self.estimates)[0], str(error))
            return []
        self._add_reported_cv(tables)
        self._account_for_the_rest()
        parts = [self._part(name, table) for name, table in tables.items() if len(table)]
        for part in parts:
            # Beside lengths it only adds a CV, and the lengths are held against any other figure.
            part.gives_way = part.schema.name == "capelin_maturing" and "capelin_survey" in tables
        return parts

    def _complain(self, severity: Severity, estimate: Estimate, message: str) -> None:
        problem = Problem(severity, estimate.file, message, (), "", "capelin_survey", (self.year,))
        self.problems.append(problem)

    def _notify(self, message: str) -> None:
        self._complain("warning", self.used[0], message)

    def _best(self, kind: Kind, *by: str) -> Estimate | None:
        """The most detailed, and the most fully aged. Its equals must agree with it."""
        amount = "grams" if kind == "biomass" else "fish"

        def merit(estimate: Estimate) -> tuple[bool, bool, bool, float]:
            fish = estimate.fish
            unaged = unaged_share(fish, [amount]) if "age" in fish else 1
            return "length_cm" in fish, "age" in fish, estimate.is_mean, -round(unaged, 6)

        fitting = [e for e in self.estimates if e.kind == kind and {*by} <= {*e.fish}]
        if not fitting:
            return None
        best = max(fitting, key=merit)
        for other in (e for e in fitting if merit(e) == merit(best)):
            if abs(other.total(amount) / best.total(amount) - 1) > _SAME_ESTIMATE:
                self.used.insert(0, best)
                raise UnreadableError(
                    f"differs from {other.file}, which is of the same year. List one of them "
                    "under `ignore` in dataset.toml."
                )
        self.used.append(best)
        return best

    def _tables(self) -> Tables:
        if whole := self._best("bootstrap") or self._best("individuals"):
            for other in (e for e in self.estimates if e.kind in _WHOLE):
                if _project(other) != _project(whole):
                    raise UnreadableError(
                        f"is of the same year as {other.file}, in another folder. List one of "
                        "them under `ignore` in dataset.toml."
                    )
            return tidy_tables.by_age_and_length(whole.fish, whole.replicates, self._notify)
        numbers = self._best("numbers", "age")
        biomass = self._best("biomass", "length_cm") or (numbers and self._best("biomass", "age"))
        if not (numbers or biomass):
            raise UnreadableError(
                "is a report of neither abundance by age nor biomass by length. Group StoX's "
                "reports by IndividualAge and IndividualTotalLength."
            )
        if numbers and biomass and numbers.is_mean != biomass.is_mean:
            raise UnreadableError(
                f"cannot go with {biomass.file}, since only one of them is of the bootstrap. Give "
                "both reports from the same process."
            )
        tables, has_lengths = {}, bool(biomass and "length_cm" in biomass.fish)
        if numbers:
            fish = _with_biomass(numbers.fish, biomass.fish) if biomass else numbers.fish
            if has_lengths and "length_cm" in fish:
                return tidy_tables.by_age_and_length(fish, 1, self._notify)
            tables["capelin_at_age"] = tidy_tables.by_age(fish, self._notify)
        if biomass and has_lengths:
            tables["capelin_maturing"] = tidy_tables.maturing(biomass.fish, self._notify)
        return tables

    def _add_reported_cv(self, tables: Tables) -> None:
        """Only a report by age alone has each age's CV."""
        table = tables.get("capelin_survey", tables.get("capelin_at_age"))
        report = next((e for e in self.estimates if e.cv is not None), None)
        if table is not None and "cv" not in table and report:
            table["cv"] = table.age.map(tidy_tables.bounded_cv(report.cv))
            if report is not self.used[0]:
                self.set_aside[report.file] = f"gives the CVs by age for {self.used[0].file}"

    def _account_for_the_rest(self) -> None:
        lead = self.used[0]
        for estimate in self.estimates:
            if any(estimate is one for one in self.used):
                for notice in estimate.notices:
                    self._complain("warning", estimate, notice)
                if estimate is not lead:
                    self.set_aside[estimate.file] = f"gives the biomass for {lead.file}"
                continue
            self.set_aside.setdefault(estimate.file, f"is not needed beside {lead.file}")
            amount = "fish" if estimate.kind == "numbers" else "grams"
            if amount == "grams" and "fish" in estimate.fish and estimate.fish.grams.isna().any():
                amount = "fish"  # Before imputation, many have no weight.
            for used in [one for one in self.used if one.fish.get(amount, pd.Series()).any()][:1]:
                if abs((ratio := estimate.total(amount) / used.total(amount)) - 1) > _SAME_SURVEY:
                    message = (
                        f"has {percent(ratio)} of the total in {used.file}, which is the one "
                        "used. Is one of them from an earlier run?"
                    )
                    self._complain("warning", estimate, message)

    def _part(self, name: str, table: pd.DataFrame) -> Part:
        schema = SCHEMAS[name]
        frame = table.astype(float).assign(year=float(self.year), **{ROW: 0, UNREAD: False})
        frame = frame.assign(**{key: "" for key in schema.key if key not in frame})
        frame = frame.reset_index(drop=True)
        return Part(schema, self.used[0].file, frame, is_whole=True)


def _with_biomass(numbers: pd.DataFrame, biomass: pd.DataFrame) -> pd.DataFrame:
    """Each row gets the mean weight of the finest group that both reports have."""
    shared = [name for name in ("age", "length_cm") if name in numbers and name in biomass]
    if not shared:
        return numbers
    fish, grams = (
        report.groupby(shared, dropna=False, as_index=False)[amount].sum()
        for report, amount in ((numbers, "fish"), (biomass, "grams"))
    )
    groups = fish.merge(grams, on=shared, how="outer")
    is_unweighed = "age" in shared and not {*fish.age.dropna()} <= {*grams.age}
    if is_unweighed or groups.grams[groups.fish.isna()].sum() > _SAME_ESTIMATE * groups.grams.sum():
        raise UnreadableError(
            "has other ages or lengths than the report of biomass. Give both reports from the "
            "same run, with the same plus group."
        )
    weighed = numbers.merge(groups[shared].assign(weight=groups.grams / groups.fish), on=shared)
    return weighed.assign(grams=weighed.fish * weighed.weight).drop(columns="weight")
