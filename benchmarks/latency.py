"""A lookup against an empty route, an upload against a lookup, a cold start, and the service under load. Needs wrk.

python benchmarks/latency.py [--quick]
"""

import csv
import http.client
import io
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.error
import urllib.request
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import geopandas
import numpy as np
import orjson
import pandas
import psutil
import shapely
from fastapi import FastAPI

from harness import scratch_home

SEISZONE = [sys.executable, "-m", "seiszone"]
CHUY_TO_NARYN = ((41.4, 73.6), (42.8, 77.0))
LOAD_SECONDS = 60
LARGE_ROWS = 20_000
MOST_GROWTH = 1.1
CHECKED_POINT = (41.9, 75.0)
_WRK_SCRIPT = """
request = function()
  local path = "/v1/site?lat=%.5f&lon=%.5f&soil=II"
  return wrk.format("GET", path:format(41.4 + 1.4 * math.random(), 73.6 + 3.4 * math.random()))
end
"""

empty = FastAPI()


@empty.get("/healthz")
async def nothing() -> dict[str, str]:
    return {}


@contextmanager
def running(*command: str) -> Iterator[tuple[int, int]]:
    """A server's port and process id."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    server = subprocess.Popen([*command, "--port", str(port)], cwd=Path(__file__).parent, **quiet)  # type: ignore[call-overload]
    try:
        while server.poll() is None:
            with suppress(OSError):
                urllib.request.urlopen(f"http://127.0.0.1:{port}/healthz").close()
                break
            time.sleep(0.1)
        yield port, server.pid
    finally:
        server.terminate()
        server.wait()


def rural_points(count: int, seed: int) -> list[tuple[float, float]]:
    return [(lat, lon) for lat, lon in np.random.default_rng(seed).uniform(*CHUY_TO_NARYN, (count, 2)).round(5)]


def _table(points: list[tuple[float, float]]) -> bytes:
    return ("lat,lon\n" + "".join(f"{lat:.5f},{lon:.5f}\n" for lat, lon in points)).encode()


def _rows(content: bytes) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def _fetch(connection: http.client.HTTPConnection, path: str, upload: bytes | None = None) -> tuple[float, bytes]:
    """The seconds that a request takes, and its answer."""
    start = time.perf_counter()
    connection.request("GET" if upload is None else "POST", path, upload)
    response = connection.getresponse()
    body = response.read()
    assert response.status == 200, body
    return time.perf_counter() - start, body


def look_up(connection: http.client.HTTPConnection, lat: float, lon: float) -> tuple[float, bytes]:
    return _fetch(connection, f"/v1/site?lat={lat:.5f}&lon={lon:.5f}&soil=II")


def _assert_agree(row: dict[str, str], answer: bytes) -> None:
    site = orjson.loads(answer)
    assert row["basis"] == site["hazard"]["basis"], (row, site)
    assert abs(float(row["agr"]) - site["hazard"]["agr"]) < 5e-4, (row, site)
    assert abs(float(row["ag"]) - site["site"]["ag"]) < 5e-4, (row, site)


def upload_ratio() -> tuple[float, float]:
    """Median seconds of an upload of four rows and of a single lookup, in alternating rounds on one service."""
    uploads, lookups = [], []
    with running(*SEISZONE, "serve") as (port, _):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        for seed in range(51):
            points = rural_points(4, seed)
            taken, result = _fetch(connection, "/v1/screen?soil=II", _table(points))
            for row, point in zip(_rows(result), points, strict=True):
                _assert_agree(row, look_up(connection, *point)[1])
            if seed:  # the first upload waits for the worker to start
                uploads.append(taken)
                lookups += [look_up(connection, *point)[0] for point in rural_points(20, 1000 + seed)]
    return float(np.median(uploads)), float(np.median(lookups))


@contextmanager
def _wrk(url: str, seconds: int, connections: int, script: str = "") -> Iterator[subprocess.Popen[str]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "requests.lua"
        path.write_text(script)
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--latency", "-s", str(path), url]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as wrk:
            yield wrk


def _figures(wrk: subprocess.Popen[str]) -> dict[str, str]:
    """The lines of wrk's report, once every request is known to have had a good answer."""
    report = wrk.communicate()[0]
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    return dict(re.findall(r"(50%|99%|Requests/sec):?\s+(\S+)", report))


def _median_seconds(url: str, script: str = "") -> float:
    with _wrk(url, seconds=1, connections=1, script=script) as wrk:
        number, unit = re.findall(r"([\d.]+)(\w+)", _figures(wrk)["50%"])[0]
    return float(number) * {"us": 1e-6, "ms": 1e-3, "s": 1}[unit]


def lookup_ratio() -> tuple[float, float]:
    """Median seconds of a lookup and of an empty route under wrk, one request at a time, in alternating rounds.

    Both servers log each request, as they do by default.
    """
    with (
        running(*SEISZONE, "serve") as (port, _),
        running(sys.executable, "-m", "uvicorn", "latency:empty") as (empty_port, _),
    ):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        result = _fetch(connection, "/v1/screen?soil=II", _table([CHECKED_POINT]))[1]
        _assert_agree(_rows(result)[0], look_up(connection, *CHECKED_POINT)[1])
        rounds = [
            (
                _median_seconds(f"http://127.0.0.1:{port}", f"math.randomseed({seed})" + _WRK_SCRIPT),
                _median_seconds(f"http://127.0.0.1:{empty_port}/healthz"),
            )
            for seed in range(25)
        ]
    lookup, empty_route = np.median(rounds, axis=0)
    return float(lookup), float(empty_route)


def cold_start() -> None:
    commands = [
        [sys.executable, "-c", "import shapely, rasterio, pyproj"],
        [*SEISZONE, "site", "42.8, 74.9", "--soil", "II"],
    ]
    commands.append([*SEISZONE, "site", "Бишкек", "--soil", "II"])
    times = np.zeros((7, len(commands)))
    for run, number in np.ndindex(times.shape):
        start = time.perf_counter()
        subprocess.run(commands[number], check=True, capture_output=True)
        times[run, number] = time.perf_counter() - start
    bare, *ours = np.median(times, axis=0)
    for how, taken in zip(("coordinate", "name"), ours, strict=True):
        print(f"cold start by {how}: {taken:.2f} s, bare imports {bare:.2f} s, ratio {taken / bare:.1f}")


@dataclass
class Load:
    """What goes on beside the lookups, and what it saw."""

    port: int
    service: psutil.Process
    stop: threading.Event = field(default_factory=threading.Event)
    statuses: Counter[tuple[int, int]] = field(default_factory=Counter)
    """Uploads, by their rows and their status."""
    killed: int = 0
    readings: list[tuple[str, float]] = field(default_factory=list)
    """The data version and the map's level, of each lookup and each distinct row of an upload that was checked."""

    def workers(self) -> list[psutil.Process]:
        """The processes that screen uploads."""
        found = []
        for child in self.service.children():
            with suppress(psutil.Error):
                found += [child] * ("seiszone.web.worker" in child.cmdline())
        return found

    def megabytes(self) -> tuple[float, float]:
        """The resident memory of the service, and of its workers together."""
        workers = 0
        for worker in self.workers():
            with suppress(psutil.Error):
                workers += worker.memory_info().rss
        return self.service.memory_info().rss / 1e6, workers / 1e6

    def import_maps(self, home: Path) -> None:
        """Each map is one level, which its source repeats, so an answer shows whether it mixes two."""
        for number in count(1):
            _import_map(home, round(0.31 + number / 1000, 3))
            if self.stop.is_set():
                return

    def upload_once(self, table: bytes) -> None:
        """Note an upload's status, and the levels that its rows used."""
        rows = table.count(b"\n") - 1
        try:
            with urllib.request.urlopen(f"http://127.0.0.1:{self.port}/v1/screen", table) as response:
                version = orjson.loads(response.headers["Seiszone-Summary"])["data_version"]
                result = pandas.read_csv(response, usecols=["agr", "basis"])
        except urllib.error.HTTPError as error:
            self.statuses[rows, error.code] += 1
            return
        levels = set(result.agr[result.basis == "map"])
        assert len(result) == rows and levels
        self.statuses[rows, 200] += 1
        self.readings += [(version, level) for level in levels]

    def upload(self, rows: int) -> None:
        """Screen one file again and again."""
        table = _table(rural_points(rows, seed=0))
        while not self.stop.is_set():
            self.upload_once(table)

    def kill_workers(self) -> None:
        """Kill two workers early, so that the rest of the run would show any growth."""
        for _ in range(2):
            self.stop.wait(LOAD_SECONDS / 6)
            for worker in self.workers()[:1]:
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
                    self.killed += 1

    def check_lookup(self, connection: http.client.HTTPConnection) -> None:
        """Note the level that a lookup used, and the level that its source names."""
        answer = orjson.loads(look_up(connection, *CHECKED_POINT)[1])
        (used,) = (reading["value"] for reading in answer["hazard"]["maps"])
        (named,) = (float(source["source"]) for source in answer["sources"] if source["role"] == "pga")
        self.readings += [(answer["data_version"], used), (answer["data_version"], named)]


def _import_map(home: Path, level: float) -> None:
    path = home / "m.gpkg"
    geopandas.GeoDataFrame({"pga": [level]}, geometry=[shapely.box(73, 41, 78, 43)], crs=4326).to_file(path)
    options = ["--code", "kg", "--role", "pga", "--replace", "--source", str(level)]
    subprocess.run([*SEISZONE, "layer", "add", str(path), *options], check=True, capture_output=True)


def under_load() -> None:
    """Lookups on 8 connections beside uploads, imports and killed workers. It fails unless the service holds."""
    with scratch_home() as home, running(*SEISZONE, "serve") as (port, pid), ThreadPoolExecutor(4) as threads:
        _import_map(home, 0.31)
        load, memory = Load(port, psutil.Process(pid)), []
        connection = http.client.HTTPConnection("127.0.0.1", port)
        # Both workers have started before the memory is first measured.
        list(threads.map(load.upload_once, [_table(rural_points(LARGE_ROWS, seed=0))] * 2))
        tasks = [
            threads.submit(load.import_maps, home),
            threads.submit(load.upload, 4),
            threads.submit(load.upload, LARGE_ROWS),
            threads.submit(load.kill_workers),
        ]
        try:
            with _wrk(f"http://127.0.0.1:{port}", LOAD_SECONDS, connections=8, script=_WRK_SCRIPT) as wrk:
                while wrk.poll() is None:
                    load.check_lookup(connection)
                    memory.append(load.megabytes())
                    time.sleep(0.05)
                figures = _figures(wrk)
        finally:
            load.stop.set()
        for task in tasks:
            task.result()
    print(f"under load: {figures['Requests/sec']} a second, p50 {figures['50%']}, p99 {figures['99%']}, all 2xx")
    _judge(load, np.array(memory))


def _judge(load: Load, memory: np.ndarray) -> None:
    versions = {version for version, _ in load.readings}
    mixed = len(set(load.readings)) - len(versions)
    failed = sum(uploads for (_, status), uploads in load.statuses.items() if status != 200)
    service, workers = np.array([quarter.max(axis=0) for quarter in np.array_split(memory, 4)]).round().T
    print(f"  uploads by rows and status: {dict(load.statuses)}; workers killed: {load.killed}")
    print(f"  {len(versions)} data versions, {mixed} mixed, in the uploads and {len(memory)} lookups")
    print(f"  peak memory by quarter, MB: the service {service}, its workers {workers}")
    assert not mixed and failed <= load.killed
    for peaks in (service, workers):
        assert peaks[2:].max() <= MOST_GROWTH * peaks[:2].max()


def _print_ratio(name: str, peer: str, seconds: tuple[float, float]) -> None:
    ours, theirs = seconds
    print(f"{name} {1000 * ours:.2f} ms, {peer} {1000 * theirs:.2f} ms, ratio {ours / theirs:.1f}")


if __name__ == "__main__":
    with scratch_home():
        cold_start()
        _print_ratio("a lookup", "an empty route", lookup_ratio())
        _print_ratio("an upload of four rows", "a lookup", upload_ratio())
    if "--quick" not in sys.argv:
        under_load()
