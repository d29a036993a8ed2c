"""What it takes to recover known values: chains that agree, data that teach, and honest errors.

If the model is right, a true value behaves as one more draw from the posterior. The limits on the
errors follow from that, and a right model oversteps one of them in at most `FALSE_ALARM` of data
sets. That holds for true values that the priors find ordinary, and for posteriors that are normal
after a power transformation.
"""

import numpy as np
import pandas as pd
from scipy import stats

import bayes_barents as bb

FALSE_ALARM = 1 / 500
# Enough to place a posterior's centre to a tenth of its spread, and that spread to 7%.
LEAST_ESS, MOST_R_HAT, MOST_DIVERGENT = 100, 1.05, 0.01
# There are four kinds of limit: on each number, on each variable, and on all from above and below.
_LEVEL = FALSE_ALARM / 4


def short_fit(model, data="papers", **settings):
    """A fit that is just long enough for a recovery. An unlucky run is made again, for longer."""
    for steps in (300, 1000):
        fit = bb.fit(model, data, tune=steps, draws=steps, max_extensions=0, **settings)
        if not convergence_faults(fit):
            break
    return fit


def convergence_faults(fit):
    """Of everything that the fit reports. A diagnostic that is missing fails."""
    rows = fit.summary().query("sd != 0")
    r_hat, ess = rows.r_hat.max(skipna=False), rows.ess_bulk.min(skipna=False)
    divergent = float(fit.group("sample_stats").diverging.mean())
    if r_hat <= MOST_R_HAT and ess >= LEAST_ESS and divergent <= MOST_DIVERGENT:
        return []
    return [f"not converged: R-hat {r_hat:.3f}, ESS {ess:.0f}, {divergent:.1%} divergent"]


def assert_recovered(fit, truth, learned, narrower=0.5):
    """Fail unless the fit has converged, has learned from its data, and errs as much as it claims.

    `truth` has each variable's true value: a number, an array of the variable's shape, or a Series
    that is indexed by the labels of its one dimension. The variables named in `learned` must have
    90% intervals under `narrower` times as wide as their priors', in the median of their numbers.
    """
    faults, table = judged(fit, truth, learned, narrower)
    assert not faults, "\n".join([*faults, table.round(3).to_string()])


def judged(fit, truth, learned, narrower):
    """The faults, and a row for each number. Errors are in posterior standard deviations."""
    rows, scores = zip(*_compared(fit, truth), strict=True)
    table, correlation = pd.DataFrame(rows), np.atleast_2d(np.corrcoef(scores))
    faults = convergence_faults(fit)
    for name in learned:
        if not (ratio := table.width_ratio[table.variable == name].median()) < narrower:
            faults.append(f"little learned: {name} is {ratio:.2f} times as wide as its prior")
    faults += _excessive(table.error, table.variable, correlation)

    # A number that is still mostly prior errs by whatever its true value was chosen to be.
    taught = table.variable.isin(learned).to_numpy()
    size, least = _rms(table.error[taught]), _rms_quantile(correlation, taught, _LEVEL)
    if size < least:
        faults.append(f"too wide: the errors are {size:.2f} of those claimed, under {least:.2f}")
    if not _excessive(table.prior_error.where(taught, 0), table.variable, correlation):
        faults.append("too easy: a posterior this narrow would pass at the prior's centre too")
    return faults, table


def _compared(fit, truth):
    """For each number, its row of the table and its draws as normal scores."""
    groups = fit.group("posterior"), fit.group("prior")
    for name, value in truth.items():
        posterior, prior = (_by_number(group[name], value) for group in groups)
        values = np.broadcast_to(np.ravel(value), len(posterior)).astype(float)
        for draws, before, true in zip(posterior, prior, values, strict=True):
            ours, theirs = (np.quantile(one, [0.05, 0.5, 0.95]) for one in (draws, before))
            row = {"variable": name, "true": true, "q05": ours[0], "q95": ours[2]}
            if min(draws.min(), true) > 0 and theirs[0] >= 0:
                logs = (np.log(np.maximum(x, 1e-12)) for x in (draws, true, ours, theirs))
                draws, true, ours, theirs = logs
            scores, error = _normal_scores(draws, true)
            row |= {"error": error, "prior_error": (true - theirs[1]) / draws.std()}
            yield row | {"width_ratio": np.ptp(ours) / np.ptp(theirs)}, scores


def _by_number(variable, value):
    """(number, draw)."""
    if isinstance(value, pd.Series):
        (dim,) = {*variable.dims} - {"chain", "draw"}
        variable = variable.sel({dim: value.index.to_numpy()})
    values = variable.transpose(..., "chain", "draw").to_numpy().astype(float)
    return values.reshape(-1, values.shape[-2] * values.shape[-1])


def _normal_scores(draws, true):
    """A rank among the draws could not tell an error of 4 standard deviations from one of 40."""
    standard = (np.append(draws, true) - draws.mean()) / draws.std()
    # Outside these powers the transformation is bounded, and would hide any error.
    power = np.clip(stats.yeojohnson_normmax(standard[:-1]), 0, 2)
    edge = np.clip(standard[-1], standard[:-1].min(), standard[:-1].max())
    even = stats.yeojohnson(np.append(standard[:-1], edge), power)
    # Beyond the draws it goes on in a straight line.
    even[-1] += (standard[-1] - edge) * (1 + abs(edge)) ** (np.sign(edge) * (power - 1))
    scores = (even - even[:-1].mean()) / even[:-1].std()
    return scores[:-1], scores[-1]


def _excessive(errors, variables, correlation):
    """Each kind of limit has Bonferroni's correction. Student's t allows for Monte Carlo error."""
    most = stats.t.isf(_LEVEL / 2 / len(errors), LEAST_ESS)
    faults = [
        f"too far off: {name} errs by {error:.1f} standard deviations, over {most:.1f}"
        for name, error in zip(variables, errors, strict=True)
        if not abs(error) < most
    ]
    several = variables[variables.duplicated()].unique()
    sets = [(name, (variables == name).to_numpy(), _LEVEL / len(several)) for name in several]
    for name, chosen, level in [*sets, ("all", np.ones(len(errors), bool), _LEVEL)]:
        size, most = _rms(errors[chosen]), _rms_quantile(correlation, chosen, 1 - level)
        if size > most:
            faults.append(f"too far off: {name} errs {size:.2f} times as claimed, over {most:.2f}")
    return faults


def _rms(errors):
    return np.sqrt(np.mean(errors**2))


def _rms_quantile(correlation, chosen, share):
    """Of the root mean square of standard normal errors with these correlations.

    Their sum of squares is a weighted sum of chi-squares, so years that err together count for few.
    """
    weights = np.linalg.eigvalsh(correlation[np.ix_(chosen, chosen)])
    rng, total = np.random.default_rng(0), 0.0
    for weight in weights:
        total = total + weight * rng.standard_normal(100_000) ** 2
    return np.sqrt(np.quantile(total, share) / len(weights))
