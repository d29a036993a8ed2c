"""Against a server on loopback, with invented files."""

import hashlib
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pytest

import bayes_barents as bb
from bayes_barents.datasets.public import download
from bayes_barents.datasets.public.manifest import PublicFile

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
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.faults = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/"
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
