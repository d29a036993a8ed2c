"""PyTensor takes minutes to compile the larger models for PyMC's own sampler."""

import subprocess
import sys
import textwrap

import pytest


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["recruitment", pytest.param("consumption", marks=pytest.mark.thorough)]
)
def test_pm_sample_takes_the_model_on_two_processes(name):
    script = f"""
        import pymc as pm
        import bayes_barents as bb
        with bb.build({name!r}):
            idata = pm.sample(
                10, tune=10, chains=2, cores=2, random_seed=1, progressbar=False,
                step=pm.NUTS(max_treedepth=2, early_max_treedepth=2, step_scale=0.01),
                compute_convergence_checks=False,
            )
        print(idata.sample_stats["lp"].size, int(idata.sample_stats["lp"].notnull().sum()))
    """
    result = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(script)], capture_output=True, text=True, timeout=600
    )
    assert result.stdout.split() == ["20", "20"], result.stderr
