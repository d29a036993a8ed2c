"""The executor that hands pieces to the workers of a Dask scheduler."""

import pickle
import sys
import threading
import uuid
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from functools import lru_cache
from typing import Any

import cloudpickle

from bayes_barents.errors import InputError
from bayes_barents.runtime import sources
from bayes_barents.runtime.checksum import LIBRARIES, code_checksum
from bayes_barents.runtime.executor import Results
from bayes_barents.runtime.job import Job
from bayes_barents.runtime.quiet import quietly

CONNECTING_SECONDS = 10
FIRST_WORKER_SECONDS = 120
_RESUME = "Finished pieces are saved: repeat the command to go on from them."
_CERTIFICATES = (
    "Name the certificate authority's file, and your certificate and key, in "
    "DASK_DISTRIBUTED__COMM__TLS__CA_FILE, DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and "
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY."
)
# Pickled code runs only on the minor version that made it, and may crash any other.
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_preparing = threading.Lock()


class Cluster:
    """The scheduler gives a lost worker's pieces to another, and waits if there is none."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "A scheduler needs Dask. In the folder of bayes-barents, run: "
                'pip install ".[cluster]"'
            ) from None
        self._dask, self._address = distributed, address
        is_tls = address.startswith("tls://")
        try:
            if is_tls and not distributed.Security().tls_ca_file:
                raise ValueError("no certificates are set")
            self._client = distributed.Client(
                address, timeout=CONNECTING_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            if is_tls:
                raise InputError(
                    f"No TLS connection could be made to a Dask scheduler at '{address}' "
                    f"({_first_cause(error)}). {_CERTIFICATES}"
                ) from error
            raise InputError(
                f"No Dask scheduler answers at '{address}' ({error}). Start one with `dask "
                "scheduler`, and give the address that it prints, such as tcp://127.0.0.1:8786. "
                "One with certificates has an address in tls://."
            ) from error

    def close(self) -> None:
        self._client.close()

    def results(self, job: Job, pieces: Mapping[int, Any]) -> Results:
        if sources.changes():
            raise InputError(
                "The package's code has been changed in this process, and the workers would run "
                "it as it was. Leave out the scheduler, or install the changed code everywhere."
            )
        name, code, running = f"{job.name}-{uuid.uuid4().hex}", _identity(), {}
        try:
            self._wait_for_a_worker()
            with quietly():
                # Scattered data are lost with their worker, while a task can be run again.
                shared = self._client.submit(bytes, cloudpickle.dumps(job), key=name)
            for number, piece in pieces.items():
                arguments = (code, shared, pickle.dumps(piece))
                running[self._client.submit(_result, *arguments, key=(name, number))] = number
            for future in self._dask.as_completed(running, loop=self._client.loop):
                yield running.pop(future), future.result()
        except self._dask.KilledWorker as error:
            raise InputError(
                f"Several workers died on one piece of the {job.name}, perhaps for want of "
                f"memory. Give each 2 GB for every thread. {_RESUME}"
            ) from error
        except Exception as error:
            # A client without its scheduler fails in many ways.
            if self._client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise InputError(f"The scheduler at '{self._address}' was lost. {_RESUME}") from error
        finally:
            for future in running:
                future.release()

    def _wait_for_a_worker(self) -> None:
        def has_the_package() -> bool:  # sent by value, so it runs where the package is missing
            from importlib.util import find_spec

            return find_spec("bayes_barents") is not None

        try:
            self._client.wait_for_workers(1, FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at '{self._address}' has had no worker for "
                f"{FIRST_WORKER_SECONDS} seconds. Start one with: dask worker {self._address}"
            ) from None
        self._require_same_python()
        answers = self._client.run(has_the_package, on_error="ignore")
        if lacking := [worker for worker, has_it in answers.items() if not has_it]:
            raise InputError(
                f"The worker at {lacking[0]} lacks bayes-barents. Install it for the scheduler "
                "and for every worker."
            )

    def _require_same_python(self) -> None:
        """Dask's own question, which is answered without any code from here."""
        found = self._client.get_versions()
        places = {f"scheduler at {self._address}": found["scheduler"]}
        places |= {f"worker at {address}": one for address, one in found["workers"].items()}
        for place, versions in places.items():
            if (theirs := ".".join(versions["host"]["python"].split(".")[:2])) != _PYTHON:
                raise InputError(
                    f"The {place} runs Python {theirs}, and this is Python {_PYTHON}. Use the "
                    "same for the scheduler, every worker and yourself."
                )


def _first_cause(error: BaseException) -> BaseException:
    """Dask tells of a refused certificate as a timeout."""
    return _first_cause(error.__cause__) if error.__cause__ else error


def _identity() -> str:
    return f"{_PYTHON} {code_checksum()}"


def _result(code: str, job: bytes, piece: bytes) -> bytes:
    """On a worker. One that joins in mid-run is checked here, before it unpickles the job."""
    if code != _identity():
        raise InputError(
            "A worker has another version of bayes-barents, of Python, or of one of "
            f"{', '.join(LIBRARIES)}. Install the same on every machine, and start everything anew."
        )
    with _preparing:
        work = _prepared(job)
    return work(pickle.loads(piece))


@lru_cache(2)
def _prepared(job: bytes) -> Callable[[Any], bytes]:
    return pickle.loads(job).prepared()
