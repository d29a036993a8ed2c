"""A real scheduler and its workers, each a process of its own on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial

import pytest

import bayes_barents as bb
from bayes_barents.runtime import cluster
from bayes_barents.runtime.job import Job
from bayes_barents.runtime.running import run_pieces
from bayes_barents.specification.resolving import specify

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow
REPLICATES = 24


@contextmanager
def started(*arguments, **settings):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(has_happened, seconds=300):
    deadline = time.monotonic() + seconds
    while not has_happened():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Pool:
    def __init__(self, stack, folder, *flags):
        self._flags = flags
        self._stack, self._folder, file = stack, folder, folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port=0", f"--scheduler-file={file}")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self):
        place = f"--local-directory={self._folder}"
        return self._start("worker", self.address, "--nthreads=1", "--no-nanny", place)

    def _start(self, role, *arguments):
        loopback = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
        return self._stack.enter_context(started("dask", role, *arguments, *self._flags, *loopback))


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    with ExitStack() as stack:
        yield Pool(stack, tmp_path_factory.mktemp("cluster"))


@pytest.fixture(scope="module")
def local(unconverged, tmp_path_factory):
    """A saved fit, and the table of its calibration on one thread."""
    folder = tmp_path_factory.mktemp("local")
    fit = bb.Fit(unconverged.idata, specify("recruitment"), unconverged.data)
    with bb.workers(threads=1):
        bb.check("calibration", fit, replicates=REPLICATES).save(folder / "check")
    return fit.save(folder / "fit"), (folder / "check" / "calibration.csv").read_bytes()


def saved(cache):
    return len([*cache.glob("pieces/*/[!.]*")])


def calibration(fit, folder, *more):
    """The command, with its pieces in `folder`."""
    if not (folder / "jax").exists():
        (folder / "jax").symlink_to(f"{os.environ['BAYES_BARENTS_CACHE']}/jax")
    cache = {"BAYES_BARENTS_CACHE": str(folder)}
    line = ("check", "calibration", fit, f"--replicates={REPLICATES}", f"--out={folder}/out", *more)
    return started(
        "bayes_barents", *line, env=os.environ | cache, stderr=subprocess.PIPE, text=True
    )


def test_a_worker_is_killed_and_then_the_run_and_the_result_is_the_same(pool, local, tmp_path):
    fit, expected = local
    doomed, _ = pool.add_worker(), pool.add_worker()
    with distributed.Client(pool.address, set_as_default=False) as client:
        client.wait_for_workers(2)
        with calibration(fit, tmp_path, f"--scheduler={pool.address}"):
            wait_until(lambda: saved(tmp_path) >= 4)
            assert all(client.processing().values())
            doomed.kill()
            wait_until(lambda: saved(tmp_path) >= 9)
        assert len(client.nthreads()) == 1
    assert (kept := saved(tmp_path)) < REPLICATES
    with calibration(fit, tmp_path, f"--scheduler={pool.address}") as again:
        told = again.communicate()[1]
    assert again.returncode == 0, told
    assert f"Going on from {kept} of {REPLICATES} replicates" in told
    assert (tmp_path / "out" / "calibration.csv").read_bytes() == expected
    assert not saved(tmp_path)


def simulated(kind, fits, **settings):
    return bb.simulate(kind, fits=fits, **settings).tree


@pytest.mark.thorough
def test_every_kind_of_job_is_the_same_on_a_cluster(pool, multispecies, assessment):
    def results():
        strategy = {"options": {"sequences": 60, "years": 30}, "rules": {"mine": lambda seen: 100}}
        return (
            simulated("strategy", multispecies, **strategy),
            simulated("movement", [], options={"runs": 3, "individuals": 1000}),
            bb.check("retro", assessment, peels=2).table,
        )

    pool.add_worker()
    with bb.workers(pool.address):
        theirs = results()
    assert all(one.equals(other) for one, other in zip(results(), theirs, strict=True))


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(bb.InputError, match="another version of bayes-barents"):
        cluster._result("of other code", b"", b"")


def test_over_tls_a_job_runs_while_a_stranger_and_another_python_are_refused(
    certificates, monkeypatch, tmp_path
):
    def settings(own):
        files = {"ca-file": own.authority, "client.cert": own.certificate, "client.key": own.key}
        return dask.config.set({f"distributed.comm.tls.{k}": str(v) for k, v in files.items()})

    ours, job = certificates("ours"), Job("powers", partial, (pow, 2), is_repeatable=False)
    flags = f"--tls-ca-file={ours.authority}", f"--tls-cert={ours.certificate}"
    with ExitStack() as stack:
        pool = Pool(stack, tmp_path, *flags, f"--tls-key={ours.key}")
        pool.add_worker()
        assert pool.address.startswith("tls://127.0.0.1:")
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "CONNECTING_SECONDS", 1)
            with pytest.raises(bb.InputError, match=r"No TLS .*no certificates are set.*CA_FILE"):
                cluster.Cluster(pool.address)
            with (
                settings(certificates("theirs")),
                pytest.raises(bb.InputError, match=r"No TLS .*certificate verify failed"),
            ):
                cluster.Cluster(pool.address)
        with settings(ours), bb.workers(pool.address):
            assert run_pieces(job, range(4)) == [1, 2, 4, 8]

            asked = distributed.Client.get_versions

            def with_an_old_worker(client):
                found = asked(client)
                next(iter(found["workers"].values()))["host"]["python"] = "3.9.2.final.0"
                return found

            monkeypatch.setattr(distributed.Client, "get_versions", with_an_old_worker)
            for sending in ("run", "submit"):
                monkeypatch.delattr(distributed.Client, sending)
            with pytest.raises(bb.InputError, match=r"worker at tls://.* runs Python 3\.9, and"):
                run_pieces(job, range(4))


def test_a_scheduler_that_is_deaf_has_no_workers_or_dies(unconverged, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "CONNECTING_SECONDS", 1)
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(bb.InputError, match="No Dask scheduler answers"):
            cluster.Cluster(f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    with ExitStack() as stack:
        pool = Pool(stack, tmp_path)
        stack.enter_context(bb.workers(pool.address))
        with pytest.raises(bb.InputError, match="has had no worker"):
            bb.check("calibration", unconverged)
        pool.scheduler.kill()
        with pytest.raises(bb.InputError, match="was lost"):
            bb.check("calibration", unconverged)
