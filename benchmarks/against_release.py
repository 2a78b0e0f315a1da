"""The jobs of a release's benchmarks, by this working tree and by that release, in alternating rounds.

python benchmarks/against_release.py ../shared/outside [COMMIT]

The release is taken from git, and runs on the libraries that are installed now.
"""

import http.client
import io
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from harness import scratch_home
from latency import SEISZONE, look_up, running, rural_points
from screening_speed import random_points

RELEASE = "a6d9e47"
ROOT = Path(__file__).parent.parent
PACKAGES = ("service", "zoning_data", "tiles")

_IMPORT_LAYERS = """
import sys, seiszone
seiszone.add_layer(f"{sys.argv[1]}/afead-k43-shapefile.zip", role="faults", source="AFEAD", coverage="70,38,80,46")
seiszone.add_layer(f"{sys.argv[1]}/uz-source-zones-pulkovo.zip", role="source_zones", source="UZ")
"""
"""As in the release's own benchmark. The faults are not complete, so this version searches the bundled ones too."""
_SCREEN_TWICE = """
import sys, time, geopandas, pandas, seiszone, shapely
sites = pandas.read_parquet(sys.argv[1])[: int(sys.argv[2])]
if sys.argv[3] == "parcels":
    boxes = shapely.box(sites.lon, sites.lat, sites.lon + 0.0012, sites.lat + 0.0009)
    sites = geopandas.GeoDataFrame(geometry=boxes, crs=4326)
seiszone.screen(sites, soil="II")
start = time.perf_counter()
seiszone.screen(sites, soil="II")
print(time.perf_counter() - start)
"""

Timer = Callable[[int], float]
"""The seconds that one tree takes in the round of this number."""


def _unpack(commit: str, folder: Path) -> Path:
    packed = subprocess.run(["git", "archive", commit, *PACKAGES], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def _in_tree(tree: Path, *command: object) -> list[str]:
    search_path = os.pathsep.join(str(tree / package) for package in PACKAGES)
    return ["env", "-u", "PYTHONDONTWRITEBYTECODE", f"PYTHONPATH={search_path}", *map(str, command)]


def _output(command: list[str]) -> bytes:
    return subprocess.run(command, check=True, capture_output=True).stdout


def _whole_command(command: list[str], number: int) -> float:
    start = time.perf_counter()
    _output(command)
    return time.perf_counter() - start


def _as_printed(command: list[str], number: int) -> float:
    return float(_output(command))


def _lookups(connection: http.client.HTTPConnection, number: int) -> float:
    return float(np.median([look_up(connection, *point)[0] for point in rural_points(20, number)]))


def _compare(job: str, timers: list[Timer], rounds: int) -> None:
    """The two take turns to go first. One more round warms them up."""
    times = np.zeros((rounds + 1, 2))
    for number in range(rounds + 1):
        for side in (number % 2, 1 - number % 2):
            times[number, side] = timers[side](number)
    ours, theirs = times[1:].T
    low, middle, high = np.percentile(ours / theirs, [25, 50, 75])
    medians = f"{np.median(ours):.3g} s, the release {np.median(theirs):.3g} s"
    print(f"{job}: {medians}; ratio {middle:.2f}, quartiles {low:.2f} to {high:.2f}", flush=True)


def _single_sites(trees: list[Path]) -> None:
    ours, theirs = (running(*_in_tree(tree, *SEISZONE, "serve")) for tree in trees)
    with ours as (our_port, _), theirs as (their_port, _):
        connections = [http.client.HTTPConnection("127.0.0.1", port) for port in (our_port, their_port)]
        _compare("a lookup over HTTP", [partial(_lookups, each) for each in connections], rounds=400)
    for how, place in (("coordinate", "42.8, 74.9"), ("name", "Бишкек")):
        commands = [_in_tree(tree, *SEISZONE, "site", place, "--soil", "II") for tree in trees]
        _compare(f"a cold start by {how}", [partial(_whole_command, each) for each in commands], rounds=30)


def _many_sites(trees: list[Path], folder: Path) -> None:
    points = random_points(1_000_000)
    points.to_csv(folder / "in.csv", index=False)
    points.to_parquet(folder / "in.parquet")
    for count, kind in ((500_000, "points"), (20_000, "parcels")):
        script = (sys.executable, "-c", _SCREEN_TWICE, folder / "in.parquet", count, kind)
        _compare(f"{count:,} {kind} in memory", [partial(_as_printed, _in_tree(tree, *script)) for tree in trees], 8)
    for form in ("csv", "parquet"):
        command = (*SEISZONE, "screen", folder / f"in.{form}", "--soil", "II", "-o", folder / f"out.{form}")
        _compare(f"a million rows of {form}", [partial(_whole_command, _in_tree(tree, *command)) for tree in trees], 6)


if __name__ == "__main__":
    with scratch_home() as home:
        release = _unpack(sys.argv[2] if len(sys.argv) > 2 else RELEASE, home / "release")
        _single_sites([ROOT, release])
        _output(_in_tree(release, sys.executable, "-c", _IMPORT_LAYERS, sys.argv[1]))
        _many_sites([ROOT, release], home)
