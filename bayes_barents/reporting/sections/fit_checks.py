"""The blocks that the section of every fit has: its checks, assumptions and provenance."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.learning import MOSTLY_PRIOR, check_conflicts
from bayes_barents.checks.loo import compare
from bayes_barents.checks.published import check_published, put_forecast
from bayes_barents.checks.result import CheckResult, NotComputed
from bayes_barents.checks.sensitivity import THRESHOLD
from bayes_barents.formatting import as_printed, interval, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.inference.storage import table_checksum
from bayes_barents.reporting.checks.residuals import residual_blocks
from bayes_barents.reporting.document import (
    Block,
    Bullets,
    Caution,
    Content,
    Table,
)
from bayes_barents.reporting.figures import any_fit
from bayes_barents.reporting.figures.drawing import INTERVAL_KEY, with_unit
from bayes_barents.reporting.figures.predictive import predictive_panels
from bayes_barents.reporting.sections.attempts import blocks_or_cause, figure_or_cause
from bayes_barents.reporting.sections.checklist import Checks, reweighting_checks
from bayes_barents.specification.registry import definition_of

# Fewer draws than this are too few for ArviZ's plots.
_DRAWS_TO_PLOT = 50
# A long series is plotted whole, and tabulated for its last years only.
_YEARS_IN_TABLES = 10
_MOST_FLAGGED = 30
_MOST_UNMOVED = 3


def checked_blocks(
    fit: Fit,
    own: Checks,
    findings: Sequence[Block],
    explain: Callable[[pd.DataFrame], list[str]],
    about_the_prior: Sequence[str],
    shown_elsewhere: Sequence[str],
    forecast: pd.DataFrame,
) -> list[Block]:
    """A model's own `findings`, with the checklist before them and the checks after.

    `forecast` has the quantiles to show for the coming winter, by variable and year.
    """
    published = check_published(fit, forecast)
    learning, predictive, residuals = own.learning, own.predictive, own.residuals
    reweighted = own.reweighted or reweighting_checks(fit)
    put_forecast(learning.table, forecast)
    blocks = [Block("Acceptance checklist", [own.checklist, *fit.extensions])]
    if len(published.table):
        blocks += _shown(published, lambda _: _published(fit, published, explain(published.table)))
    blocks += findings
    blocks += [
        *_shown(
            learning,
            lambda _: _learning(fit, learning, published.table, about_the_prior, shown_elsewhere),
        ),
        *_shown(predictive, partial(_predictive, fit)),
        *(_shown(residuals, _residuals) if residuals else []),
        diagnostics_block(fit),
    ]
    if reweighted:
        blocks += [*_shown(reweighted[0], _loo), *_shown(reweighted[1], partial(_sensitivity, own))]
    return [*blocks, assumptions_block(fit), provenance_block(fit)]


def _residuals(result: CheckResult) -> Block:
    assert isinstance(result, Evaluation)
    return residual_blocks(result)[0]


def _shown(result: CheckResult, block: Callable[[CheckResult], Block]) -> list[Block]:
    if isinstance(result, NotComputed):
        return [Block(result.name, [Caution(result.sentence)])]
    return blocks_or_cause(result.name, lambda: [block(result)])


def comparison_blocks(fits: Mapping[str, Fit]) -> list[Block]:
    return blocks_or_cause("Comparison by LOO", lambda: [_comparison(compare(fits))])


def _comparison(result: CheckResult) -> Block:
    rows = (
        (r.fit, _fixed(r.elpd), _fixed(r.elpd_behind), _fixed(r.se_behind), str(r.high_pareto_k))
        for r in result.table.itertuples()
    )
    headers = ["Fit", "ELPD", "Behind the best", "SE of that", "High Pareto k"]
    caption = "A higher ELPD predicts left-out observations better. A gap under 4 means little."
    return Block("", [result.sentence, Table(headers, "lrrrr", rows, caption)])


def _published(fit: Fit, result: CheckResult, explanations: Sequence[str]) -> Block:
    rows = (
        (
            with_unit(r.label, r.unit),
            as_printed(r.paper),
            number(r.q50, r.q95),
            interval(r.q05, r.q95),
            "yes" if r.inside else "no",
        )
        for r in result.table.itertuples()
    )
    table = Table(["Quantity", "Paper", "Median", "90% interval", "Inside"], "lrrrr", rows)
    contents: list[Content] = [result.sentence, table, *explanations]
    if fit.data.name != "papers":
        contents.insert(
            1, "This fit is not to the built-in tables, so its data may differ from the paper's."
        )
    return Block(result.name, contents)


def _learning(
    fit: Fit,
    result: CheckResult,
    published: pd.DataFrame,
    about_the_prior: Sequence[str],
    shown_elsewhere: Sequence[str],
) -> Block:
    def table(rows: pd.DataFrame, caption: str) -> Table:
        if len(recent := _recent(rows)) < len(rows):
            caption += " Earlier years are left out here; summary.csv has them all."
        rows = recent
        cells = (
            (
                with_unit(r.label, r.unit),
                number(r.q50, max(abs(r.q05), abs(r.q95))),
                interval(r.q05, r.q95),
                interval(r.prior_q05, r.prior_q95),
                "conflict" if r.conflict else f"{r.learned:.0%}",
            )
            for r in rows.itertuples()
        )
        return Table(
            ["Quantity", "Median", "90% interval", "Prior's 90%", "Learned"],
            "lrrrr",
            cells,
            caption,
        )

    others, caption = result.table[~result.table.main], "The model's other quantities."
    learned = others.groupby("variable").learned
    is_dull = (learned.transform("size") > _MOST_UNMOVED) & (
        learned.transform("max") < MOSTLY_PRIOR
    )
    if is_dull.any():
        caption += " Those with many values that are all mostly prior are in summary.csv only."
    is_dull |= others.variable.isin(shown_elsewhere)
    panels, conflicts = (
        partial(any_fit.prior_and_posterior, fit, published),
        check_conflicts(result),
    )
    by_year = result.table.year[result.table.main].notna().any()
    meaning = (
        "Learned is how much of the prior the posterior rules out. "
        f"Under {percent(MOSTLY_PRIOR)}, a quantity counts as mostly prior. A parameter whose "
        "interval lies outside its prior's is marked as a conflict instead."
    )
    return Block(
        "Prior against posterior",
        [
            result.sentence,
            *[Caution(conflicts.sentence)] * (not conflicts.passed),
            *about_the_prior,
            figure_or_cause(
                "The figure of priors and posteriors",
                panels,
                f"Before and after the data. {INTERVAL_KEY if by_year else ''}",
            ),
            table(result.table[result.table.main], f"The main quantities. {meaning}"),
            table(others[~is_dull], caption),
        ],
    )


def _recent(rows: pd.DataFrame) -> pd.DataFrame:
    from_last = rows.year.astype(float).groupby(rows.variable).rank("dense", ascending=False)
    return rows[from_last.fillna(1) <= _YEARS_IN_TABLES]


def _predictive(fit: Fit, result: CheckResult) -> Block:
    units = {q.label: q.unit for q in fit.observations.values()}
    rows = (
        (
            with_unit(f"{r.observations}: {r.feature}", units[r.observations]),
            number(r.observed),
            interval(r.q05, r.q95),
            percent(r.share_above),
        )
        for r in result.table.itertuples()
    )
    headers = ["Feature of the data", "Observed", "90% of replicates", "Replicates above"]
    caption = f"The data against replicates from the fitted model. {INTERVAL_KEY}"
    return Block(
        "Posterior predictive checks",
        [
            result.sentence,
            figure_or_cause("The figure of replicates", partial(predictive_panels, fit), caption),
            Table(
                headers,
                "lrrr",
                rows,
                "A feature fails with under 1% or over 99% of replicates above it.",
            ),
        ],
    )


def diagnostics_block(fit: Fit) -> Block:
    title = "Sampler diagnostics"
    if fit.group("posterior").sizes["draw"] < _DRAWS_TO_PLOT:
        return Block(title, ["There are too few draws to plot."])
    caption = (
        "For the quantities that mix worst. Each chain's line of ranks should stay near zero "
        "(one may stray from the band now and then by chance), and ESS above the dashed 400. The "
        "two energy curves should be alike, and BFMI above 0.3."
    )
    panels = partial(any_fit.sampler_diagnostics, fit)
    return Block(title, [figure_or_cause("The figure of the chains", panels, caption)])


def _loo(result: CheckResult) -> Block:
    rows = (
        (
            r.observations,
            str(r[2]),
            _fixed(r.elpd),
            _fixed(r.se),
            _fixed(r.p_loo),
            f"{r.max_pareto_k:.2f}",
        )
        for r in result.table.itertuples()
    )
    headers = ["Observations", "Count", "ELPD", "SE", "Effective parameters", "Highest k"]
    return Block(
        "Leave-one-out cross-validation", [result.sentence, Table(headers, "lrrrrr", rows)]
    )


def _sensitivity(own: Checks, result: CheckResult) -> Block:
    flagged = result.table[result.table.flagged].sort_values("prior", ascending=False)
    rows = ((row.label, f"{row.prior:.2f}") for row in flagged.head(_MOST_FLAGGED).itertuples())
    caption = (
        "How far a posterior moves when the priors are raised to a power near 1 (ArviZ's "
        f"power-scaling). Listed are the main quantities above {THRESHOLD} and above what "
        f"chance alone gives, at most {_MOST_FLAGGED}."
    )
    scope = "The checklist tests only the coming SSB, but this section tests every year. "
    sentence = scope * (not own.reweighted) + result.sentence
    return Block(result.name, [sentence, Table(["Quantity", "Sensitivity"], "lr", rows, caption)])


def assumptions_block(fit: Fit) -> Block:
    posterior = fit.group("posterior")
    # An option may fix a quantity, whose prior then goes unused.
    rows = (
        (name, str(prior), prior.why.replace("`", ""))
        for name, prior in fit.spec.priors.items()
        if (name in fit.group("log_prior") or (prior.is_fixed and name in posterior))
        and name not in fit.spec.extension.changed
        and f"priors.{name}" not in fit.unused
    )
    statements = definition_of(fit.spec).assumptions(fit.data, fit.spec)
    return Block(
        "Assumptions", [Bullets(statements), Table(["Prior", "Distribution", "Why"], "ttt", rows)]
    )


def provenance_block(fit: Fit) -> Block:
    def settings(values: dict[str, object]) -> str:
        return ", ".join(f"{name} = {value}" for name, value in values.items())

    versions, paper = json.loads(fit.idata.attrs["versions"]), definition_of(fit.spec).paper
    facts = [
        (
            "Model",
            f"{fit.model}, revision {fit.spec.revision}" + f", after {paper}" * bool(paper),
        ),
        ("Fitted", f"{fit.idata.attrs['created']}; fingerprint {fit.fingerprint}"),
        ("Options", settings(fit.spec.options.model_dump())),
        ("Sampler", f"NUTS; {settings(fit.spec.sampler.model_dump())}"),
        ("Software", ", ".join(f"{name} {version}" for name, version in versions.items())),
        ("Data", fit.data.name),
        *(
            (
                name,
                f"{fit.data.sources[name]}. Rows: {len(table)}. SHA-256: "
                f"{table_checksum(table)[:12]}…",
            )
            for name, table in fit.data.items()
        ),
    ]
    return Block("Provenance", [Table(["Item", "Record"], "lt", facts)])


def _fixed(value: float) -> str:
    return f"{value:.1f}".replace("-", "−")
