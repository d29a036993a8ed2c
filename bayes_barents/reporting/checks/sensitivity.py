"""The advice under other priors and other forms of the model."""

import pandas as pd

from bayes_barents.checks.advice_sensitivity import POWERS
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.loo import MAX_PARETO_K
from bayes_barents.formatting import MISSING
from bayes_barents.reporting.cells import outcome_cells
from bayes_barents.reporting.document import (
    Block,
    Table,
)
from bayes_barents.reporting.sections.advice import escapement_in_words


def sensitivity_blocks(result: Evaluation) -> list[Block]:
    table, advice = result.table, result.figures["advice"]
    base = table.iloc[0]
    table = table.assign(moved=(table.p_above_escapement - base.p_above_escapement).abs())
    priors = table[table.kind == "prior"].sort_values("moved", ascending=False, na_position="first")

    def listed(rows: pd.DataFrame, failure: str, caption: str) -> Table:
        cells = (
            (r.change, failure, MISSING, MISSING)
            if pd.isna(r.catch_kt)
            else (r.change, *outcome_cells(r))
            for r in pd.concat([table[:1], rows]).itertuples()
        )
        chance = f"Chance of ≥ {escapement_in_words(advice)}"
        return Table(["Change", "Advice (kt)", chance, "SSB (kt)"], "lrrr", cells, caption)

    held = f"The chance and the SSB are those with the advised {advice.catch_kt:,.0f} kt."
    refitted = (
        f"Each is a fit of its own, so differences of up to {3 * advice.catch_error_kt:.0f} kt or "
        f"so can be Monte Carlo error. {held}"
    )
    reweighted = (
        f"The draws are reweighted, as if one prior were raised to the power {POWERS['wider']} or "
        f"{POWERS['narrower']}. That changes its spread by about a tenth, so a prior that is far "
        f"off can matter much more. With a Pareto k above {MAX_PARETO_K} the weights are "
        f"unreliable. Fixed values, and errors that are options, are not scaled. {held}"
    )
    forms = table[table.kind == "option"]
    blocks = [Block("Other forms of the model", [listed(forms, "not converged", refitted)])]
    return [
        *blocks * bool(len(forms)),
        Block("The priors", [listed(priors, "unreliable", reweighted)]),
    ]
