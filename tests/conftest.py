import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import captool_case
import filelock
import hypothesis
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.inference import groups
from bayes_barents.specification.resolving import specify

os.environ["MPLBACKEND"] = "agg"
_GIVEN_MIRROR = os.environ.get("BAYES_BARENTS_MIRROR")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40)
hypothesis.settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "run_folder" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """One folder for all of pytest-xdist's workers."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session", autouse=True)
def _private_cache(shared_folder):
    os.environ["BAYES_BARENTS_CACHE"] = str(shared_folder / "cache")
    os.environ["BAYES_BARENTS_MIRROR"] = str(shared_folder / "no mirror")


@pytest.fixture(scope="session")
def command(_private_cache):
    """Run the command line in a new process."""

    def run(*arguments, **settings):
        line = [sys.executable, "-m", "bayes_barents", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, encoding="utf-8", timeout=900, **settings)

    return run


@pytest.fixture(scope="session")
def run_folder(shared_folder, command):
    """The results of one `bayes-barents run --all`, and what it printed. Not to be changed."""
    folder = shared_folder / "run"
    with filelock.FileLock(shared_folder / "run.lock"):
        if not (folder / "printed.txt").exists():
            result = command("run", "--all", "--out", folder)
            assert result.returncode == 0, result.stderr
            (folder / "printed.txt").write_text(result.stdout, encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def assessment_folder(shared_folder, command):
    """The default assessment of `example`, from the command line. Not to be changed."""
    folder = shared_folder / "assessment"
    with filelock.FileLock(shared_folder / "assessment.lock"):
        if not (folder / "report.html").exists():
            result = command("fit", "assessment", "--data", "example", "--out", folder)
            assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="session")
def saved_fit(shared_folder, command):
    """A default fit from another process: the whole run's, if there has been one."""

    def loaded(model):
        if (shared_folder / "run" / "printed.txt").exists():
            return bb.load_fit(shared_folder / "run" / model)
        with filelock.FileLock(shared_folder / f"{model}.lock"):
            if not (shared_folder / model / "report.html").exists():
                result = command("fit", model, "--out", shared_folder / model)
                assert result.returncode == 0, result.stderr
        return bb.load_fit(shared_folder / model)

    return loaded


@pytest.fixture(scope="session")
def assessment(assessment_folder):
    return bb.load_fit(assessment_folder)


@pytest.fixture(scope="session")
def unrounded(assessment, shared_folder):
    """The same fit with every digit of its draws, for the identities that rounding would blur."""
    folder = shared_folder / "unrounded"
    with filelock.FileLock(shared_folder / "unrounded.lock"), pytest.MonkeyPatch.context() as patch:
        if not (folder / "summary.csv").exists():
            patch.setattr(groups, "rounded", lambda draws: draws)
            bb.fit("assessment", "example").save(folder)
    return bb.load_fit(folder)


@pytest.fixture(scope="session")
def consumption(saved_fit):
    return saved_fit("consumption")


@pytest.fixture(scope="session")
def captool_folder(shared_folder, command):
    """The default `captool` of `example`, from the command line. Not to be changed."""
    folder = shared_folder / "captool"
    with filelock.FileLock(shared_folder / "captool.lock"):
        if not (folder / "report.html").exists():
            result = command("fit", "captool", "--data", "example", "--out", folder)
            assert result.returncode == 0, result.stderr
            (folder / "printed.txt").write_text(result.stdout, encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def captool(captool_folder):
    """An approximation, as it has no replicates."""
    return bb.load_fit(captool_folder)


@pytest.fixture(scope="session")
def own_captool(_private_cache):
    """With a working group's own replicates and lists."""
    return bb.fit("captool", captool_case.tables())


@pytest.fixture(scope="session")
def on_other_data():
    """A `captool` fit's calibration with changed tables or options, which it need not refit."""

    def changed(fit, options=None, **tables):
        data = {n: t for n, t in {**fit.data, **tables}.items() if t is not None}
        # These follow from the others.
        for derived, source in (
            ("cod_immature", "cod_at_age"),
            ("capelin_maturing", "capelin_survey"),
        ):
            if source in tables and derived not in tables:
                del data[derived]
        if "capelin_survey" in tables and "capelin_at_age" not in tables:
            del data["capelin_at_age"]
        spec = specify(fit.spec, {"options": options or {}})
        return bb.Fit(fit.idata, spec, bb.check_data(data).dataset(), fit.summary())

    return changed


@pytest.fixture(scope="session")
def recruitment(saved_fit):
    return saved_fit("recruitment")


@pytest.fixture(scope="session")
def maturation(run_folder):
    return bb.load_fit(run_folder / "maturation")


@pytest.fixture(scope="session")
def predation(run_folder):
    return bb.load_fit(run_folder / "predation")


@pytest.fixture(scope="session")
def multispecies(run_folder):
    return bb.load_fit(run_folder / "multispecies")


@pytest.fixture(scope="session")
def unconverged(_private_cache):
    return bb.fit("recruitment", draws=20, tune=100, max_extensions=0)


@pytest.fixture
def papers_with():
    """The built-in tables, with some replaced by columns given as lists, or dropped by None."""

    def changed(**tables):
        merged = {**bb.load_data(), **tables}
        return bb.load_data({n: pd.DataFrame(t) for n, t in merged.items() if t is not None})

    return changed


@pytest.fixture
def certificates(tmp_path):
    """Makes an authority by name, and a certificate for 127.0.0.1 that it has signed."""
    if not shutil.which("openssl"):
        pytest.skip("needs the command openssl")

    def issue(stem, *more):
        files = tmp_path / f"{stem}.pem", tmp_path / f"{stem}.key"
        new = "openssl req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
        line = [*new.split(), "-subj", f"/CN={stem}", "-out", files[0], "-keyout", files[1], *more]
        subprocess.run(line, check=True, capture_output=True)
        return files

    def made(name):
        authority, its_key = issue(f"{name}-authority", "-addext", "keyUsage=critical,keyCertSign")
        uses = "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        certificate, key = issue(name, "-CA", authority, "-CAkey", its_key, *uses.split())
        return SimpleNamespace(authority=authority, certificate=certificate, key=key)

    return made


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "fixtures" / "samples"


@pytest.fixture(scope="session")
def mirror():
    """The public files. No test fetches them from their origins."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(_GIVEN_MIRROR or beside)
    if not (folder / "IMRpelagic").is_dir():
        pytest.skip("needs the public files: set BAYES_BARENTS_MIRROR to a folder of them")
    return folder.resolve()


@pytest.fixture(scope="session")
def public(mirror, shared_folder, _private_cache):
    os.environ["BAYES_BARENTS_MIRROR"] = str(mirror)
    with filelock.FileLock(shared_folder / "fetch.lock"), pytest.warns(bb.DataWarning):
        return bb.load_data("public")
