"""Against a server on loopback, with invented files."""

import hashlib
import os
import socket
import ssl
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pytest

import bayes_barents as bb
from bayes_barents.datasets.public import download
from bayes_barents.datasets.public.manifest import PublicFile, public_files

CONTENTS = {"a/b/first.csv": b"first", "a/b/second file.txt": b"second" * 5000}
FILES = [
    PublicFile(path=path, sha256=hashlib.sha256(data).hexdigest(), size=len(data), reads=[])
    for path, data in CONTENTS.items()
]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = unquote(self.path).removeprefix("/")
        self.server.asked.append(path)
        data = CONTENTS[path]
        fault = self.server.faults.pop() if self.server.faults and "second" in path else None
        data = {"altered": data.upper(), "long": data * 100}.get(fault, data)
        self.send_response(fault if isinstance(fault, int) else 200)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data[:100] if fault == "cut" else data)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with serving() as server:
        yield server


@contextmanager
def serving(tls=None):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.asked, server.faults = [], []
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    return tmp_path / "cache" / "public"


def held(cache):
    files = (path for path in cache.rglob("*") if path.is_file())
    return {path.relative_to(cache).as_posix(): path.read_bytes() for path in files}


def test_files_are_fetched_once_and_a_damaged_one_again(server, cache, monkeypatch):
    monkeypatch.setenv("BAYES_BARENTS_MIRROR", server.url)
    for _ in range(2):
        assert download.fetch(FILES) == cache
    assert server.asked == [*CONTENTS]
    (cache / FILES[0].path).write_bytes(b"rot")
    download.fetch(FILES)
    assert (held(cache), len(server.asked)) == (CONTENTS, 3)


def test_a_passing_fault_is_retried(server, cache):
    server.faults = ["cut", 503]
    download.fetch(FILES, server.url)
    assert held(cache) == CONTENTS


@pytest.mark.parametrize(
    ("fault", "message", "attempts"),
    [
        ("cut", "connection was cut", 3),
        ("altered", "fails its SHA-256", 3),
        ("long", "fails its SHA-256", 3),
        (404, "answered 404", 1),
        (500, r"server failed \(500\)", 3),
    ],
)
def test_a_lasting_fault_is_named_and_leaves_the_cache_whole(
    server, cache, fault, message, attempts
):
    server.faults = [fault] * 3
    with pytest.raises(bb.InputError, match=f"second file.txt from .*{message}"):
        download.fetch(FILES, server.url)
    assert held(cache) == {FILES[0].path: b"first"}
    assert len(server.asked) == 1 + attempts


def test_with_no_network_the_message_tells_of_mirrors(monkeypatch):
    monkeypatch.delenv("BAYES_BARENTS_MIRROR", raising=False)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setattr(download, "ORIGIN", f"http://me:pw@127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(bb.InputError, match=r"no connection.*--mirror.*_MIRROR") as raised:
            bb.load_data("public")
    assert "pw" not in str(raised.value)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o007, 0o660)])
def test_downloads_follow_the_umask(server, cache, umask, mode):
    before = os.umask(umask)
    try:
        download.fetch(FILES, server.url)
    finally:
        os.umask(before)
    assert {(cache / path).stat().st_mode & 0o777 for path in CONTENTS} == {mode}


def test_a_tls_failure_is_named_and_its_remedy_works(certificates, cache, monkeypatch, tmp_path):
    own, tls = certificates("mirror"), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(own.certificate, own.key)
    with serving(tls) as server:
        with pytest.raises(bb.InputError, match=r"\(TLS\) failed \(certificate verify.*_CA_BUNDLE"):
            download.fetch(FILES, server.url)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "missing.pem"))
        with pytest.raises(bb.InputError, match=r"TLS cannot be set up.*missing\.pem"):
            download.fetch(FILES, server.url)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(own.authority))
        download.fetch(FILES, server.url)
    assert held(cache) == CONTENTS


def test_only_old_files_of_commits_that_are_no_longer_listed_are_pruned(server, cache):
    listed, lately, mine = public_files()[0].path, f"a/b/{'1' * 40}/new.csv", "a/b/notes/mine.csv"
    for name in (listed, lately, mine, f"a/b/{'0' * 40}/data/old.csv"):
        (cache / name).parent.mkdir(parents=True)
        (cache / name).touch()
        os.utime(cache / name, None if name == lately else (0, 0))
    download.fetch(FILES, server.url)
    assert {*held(cache)} == {*CONTENTS, listed, lately, mine}
    assert not (cache / "a" / "b" / ("0" * 40)).exists()


def test_a_folder_is_a_mirror(tmp_path, cache):
    mirror = tmp_path / "my mirror"
    with pytest.raises(bb.InputError, match="neither a folder"):
        download.fetch(FILES, mirror)
    (mirror / "a" / "b").mkdir(parents=True)
    with pytest.raises(bb.InputError, match=r"has no a/b/first\.csv"):
        download.fetch(FILES, mirror)
    for path, data in CONTENTS.items():
        (mirror / path).write_bytes(data.upper())
    with pytest.raises(bb.InputError, match="checksum"):
        download.fetch(FILES, mirror)
    for path, data in CONTENTS.items():
        (mirror / path).write_bytes(data)
    download.fetch(FILES, mirror.as_uri())
    assert held(cache) == CONTENTS
