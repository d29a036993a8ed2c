"""Downloading or copying the public files, and naming the cause if that fails."""

import logging
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pooch
import requests

from bayes_barents.datasets.public.manifest import MIRROR_VARIABLE, PublicFile
from bayes_barents.errors import InputError
from bayes_barents.runtime.files import ensure_writable
from bayes_barents.runtime.progress import stages

_RETRIES = 2
_TIMEOUT_SECONDS = 20
_MIRROR_ADVICE = (
    "To use a mirror, run `bayes-barents data fetch` on a machine that has a network, copy the "
    f"folder that it names, and give that folder or its URL as `data fetch --mirror`, or in "
    f"{MIRROR_VARIABLE}."
)


class _HopelessError(Exception):
    """Trying again would not help. pooch retries on ValueError and on network errors."""


def transfer(files: Sequence[PublicFile], source: str, folder: Path) -> None:
    """Bring the files that `folder` lacks or has damaged from `source`, a URL or a folder."""
    place = _place(source)
    store = pooch.Pooch(
        folder, "", {file.path: file.sha256 for file in files}, retry_if_failed=_RETRIES
    )
    if not all((folder / file.path).is_file() for file in files):
        ensure_writable(folder)
    pooch.get_logger().setLevel(logging.WARNING)
    with stages("public data", None) as bar:
        advance = bar.begin("fetching", sum(file.size for file in files))
        for file in files:
            _fetch_one(store, file, place)
            advance(file.size)


def _place(mirror: str) -> Path | str:
    address = urlsplit(mirror)
    if address.scheme in ("http", "https"):
        return mirror.rstrip("/")
    return Path(url2pathname(address.path) if address.scheme == "file" else mirror).expanduser()


def _fetch_one(store: pooch.Pooch, file: PublicFile, place: Path | str) -> None:
    def bring(url: str, target: str, store: pooch.Pooch) -> None:
        # pooch's temporary file is for its owner alone. A new one follows the umask.
        Path(target).unlink()
        if isinstance(place, Path):
            _copy(place, file, target)
        else:
            _download(f"{place}/{quote(file.path)}", file, target)

    try:
        store.fetch(file.path, downloader=bring)
        return
    except _HopelessError as error:
        cause = str(error)
    except requests.HTTPError as error:
        cause = f"the server failed ({error.response.status_code}). Try again later."
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        cause = "the connection was cut during the download. Try again."
    except requests.exceptions.SSLError as error:
        cause = _tls_fault(error)
    except requests.RequestException:
        cause = "no connection could be made or kept. Check the network and any proxy."
    except ValueError:
        cause = "what arrived fails its SHA-256 checksum, so it is not the published file."
    except OSError as error:
        cause = f"it cannot be copied into {store.path} ({error.strerror or error})."
        if "TLS" in str(error) and not error.errno:  # how requests tells of a missing CA file
            cause = f"TLS cannot be set up ({error}). Check REQUESTS_CA_BUNDLE."
    raise InputError(
        f"Could not fetch {file.name} from {_shown(place)}: {cause} The cache is whole, and keeps "
        f"what was fetched before. {_MIRROR_ADVICE}"
    )


def _tls_fault(error: Exception) -> str:
    """With OpenSSL's own reason, out of a text that also holds the whole address."""
    reason = re.search(r"\[(?:SSL|X509)[^]]*\] (.+?)\.? \(_ssl", str(error))
    return (
        f"the secure connection (TLS) failed{f' ({reason[1]})' if reason else ''}. If a proxy or "
        "a mirror has its own certificate authority, name that certificate's file in "
        "REQUESTS_CA_BUNDLE. Check this machine's clock too."
    )


def _copy(mirror: Path, file: PublicFile, target: str) -> None:
    source = mirror / file.path
    if not mirror.is_dir():
        raise _HopelessError("that is neither a folder nor an http(s) URL.")
    if not source.is_file():
        raise _HopelessError(f"the folder has no {file.path}.")
    if source.stat().st_size != file.size or pooch.file_hash(str(source)) != file.sha256:
        raise _HopelessError("that copy fails its SHA-256 checksum, so it has been changed.")
    shutil.copyfile(source, target)


def _download(url: str, file: PublicFile, target: str) -> None:
    """In place of pooch's own, which would fill the disk from a server that never stops."""
    with requests.get(url, stream=True, timeout=_TIMEOUT_SECONDS) as response:
        if 400 <= response.status_code < 500 and response.status_code not in (408, 429):
            raise _HopelessError(
                f"the server answered {response.status_code} ({response.reason}) for {file.path}."
            )
        response.raise_for_status()
        with Path(target).open("wb") as output:
            for chunk in response.iter_content(65_536):
                output.write(chunk)
                if output.tell() > file.size:
                    return


def _shown(place: Path | str) -> str:
    """Without any password that a mirror's URL holds."""
    if isinstance(place, Path):
        return str(place)
    address = urlsplit(place)
    return address._replace(netloc=address.netloc.rpartition("@")[2]).geturl()
