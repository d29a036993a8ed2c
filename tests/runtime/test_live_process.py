"""What the package does to the process that it runs in, and what that may do to the package."""

import subprocess
import sys
import textwrap

import jax
import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest
from pytensor.link.jax.ops import JAXOp

import bayes_barents as bb
from bayes_barents.models.recruitment import observations
from bayes_barents.runtime import checksum, compiler, forks, sources
from bayes_barents.specification.variables import from_jax

SHORT = {"chains": 2, "draws": 50, "tune": 50, "max_extensions": 0}


def in_a_new_process(script):
    line = [sys.executable, "-c", textwrap.dedent(script)]
    result = subprocess.run(line, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def test_a_fit_is_in_double_precision_and_leaves_the_users_settings(recruitment):
    jax.config.update("jax_enable_x64", False)
    try:
        before = dict(jax.config.values)
        assert bb.fit("recruitment").fingerprint == recruitment.fingerprint
        assert jax.config.values == before
    finally:
        jax.config.update("jax_enable_x64", True)
    assert not before["jax_compilation_cache_dir"]


def test_a_patch_never_meets_a_stale_program(recruitment, monkeypatch):
    for factor in (2, 3):
        monkeypatch.setattr(
            observations, "picked", None
        )  # so that the checksum is the same both times
        monkeypatch.setitem(
            observations.CURVES, "beverton_holt", lambda b, most, half, k=factor: k * b
        )
        fit = bb.fit("recruitment", **SHORT)
        np.testing.assert_allclose(
            fit.group("posterior").expected_recruitment[0, 0],
            factor * fit.group("constant_data").spawners,
        )
    monkeypatch.undo()
    assert not sources.changes()


def test_new_code_in_an_old_function_is_seen(monkeypatch):
    """That is how IPython's autoreload brings in an edit."""
    before = checksum.code_checksum()
    monkeypatch.setattr(observations._errors, "__code__", observations.observe_recruits.__code__)
    assert checksum.code_checksum() != before


@pytest.mark.slow
def test_each_reload_is_seen_and_forks_are_hooked_only_for_a_model_that_is_handed_out():
    printed = in_a_new_process(
        """
        import importlib
        import bayes_barents as bb
        from bayes_barents.equations import plankton
        from bayes_barents.runtime import checksum, forks

        bb.fit("recruitment", draws=20, tune=20, max_extensions=0)
        print(forks.survive_forks.cache_info().currsize)
        bb.build("recruitment")
        print(forks.survive_forks.cache_info().currsize)
        print(len({(checksum.code_checksum(), importlib.reload(plankton))[0] for _ in range(3)}))
        """
    )
    assert printed == ["0", "1", "3"]


@pytest.mark.slow
def test_no_equation_runs_on_import_where_a_replacement_would_outlive_its_block():
    printed = in_a_new_process(
        """
        import importlib, pkgutil, warnings
        import bayes_barents as bb
        from bayes_barents.runtime.replacing import EQUATIONS

        with bb.replace_equations():
            pass
        with warnings.catch_warnings(record=True) as unused, bb.replace_equations(**EQUATIONS):
            for module in pkgutil.walk_packages(bb.__path__, "bayes_barents."):
                if not module.name.endswith("__main__"):
                    importlib.import_module(module.name)
        print(len(EQUATIONS), sum(one.category is bb.UnusedWarning for one in unused))
        """
    )
    assert printed[0] == printed[1] != "0"


def test_a_forked_process_hands_over_only_our_operations(monkeypatch):
    x = pt.dscalar()
    ours, theirs = from_jax(lambda x: 2 * x)(x), pytensor.wrap_jax(lambda x: 2 * x)(x)
    monkeypatch.setattr(JAXOp, "jitted_func", None, raising=False)
    forks._delegate_operations()
    monkeypatch.setattr(forks, "_delegated", lambda function: "handed over")
    for output, is_ours in ((ours, True), (theirs, False)):
        nodes = pytensor.graph.FunctionGraph(outputs=[output, pytensor.grad(output, x)]).apply_nodes
        ops = [node.op for node in nodes if isinstance(node.op, JAXOp)]
        assert [op.jitted_func == "handed over" for op in ops] == [is_ours] * 2


def test_a_key_covers_the_machine_and_ignores_stray_files(monkeypatch, tmp_path):
    keys = {checksum.checksum(1)}
    for name in ("system", "machine", "python_version"):
        monkeypatch.setattr(checksum.platform, name, lambda: "another")
        keys.add(checksum.checksum(1))
    assert len(keys) == 4
    for name in ("kept.csv", ".DS_Store", "._kept.csv", "~$kept.csv", "Thumbs.db", "kept.csv~"):
        (tmp_path / name).touch()
    monkeypatch.setattr(sources, "bundled", lambda folder: tmp_path)
    assert [path.name for path in sources.source_files() if path.suffix != ".py"] == ["kept.csv"]


def test_an_untested_jax_is_said_once_to_be_slower(monkeypatch):
    monkeypatch.setattr(compiler, "_ONE_KERNEL_VERSIONS", ((0, 1),))
    compiler.has_one_kernel.cache_clear()
    with pytest.warns(UserWarning, match="slower than with JAX 0.1") as caught:
        assert not any(compiler.has_one_kernel() for _ in range(2))
    compiler.has_one_kernel.cache_clear()
    assert len(caught) == 1
