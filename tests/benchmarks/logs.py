"""Logs against numpy.loadtxt, and two tracks against evo.

Usage: logs.py FOLDER
"""

import json
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from tests.benchmarks.inside import medians, peak_megabytes
from tests.tracks.motion import motion
from viewer.tracks.load import load_track

COMMANDS = Path(sys.executable).parent


def write_tum(path, times, poses):
    rows = np.column_stack([times + 1.3e9, np.sin(times)[:, None] * (1, 2, 3), poses.as_quat()])
    np.savetxt(path, rows, "%.6f")


def reading(folder):
    print("\n| reading a TUM log | rodview | `loadtxt` | ratio | memory |\n" + "| --- " * 5 + "|")
    for count in (100_000, 1_000_000):
        times = np.arange(count) / 200
        write_tum(path := folder / "long.txt", times, motion(times))
        read = partial(load_track, path)
        a, b = medians(read, partial(np.loadtxt, path))
        memory = peak_megabytes(read)
        print(f"| {count:,} rows | {a:.2f} s | {b:.2f} s | {a / b:.2f} | {memory:.0f} MB |")


def comparing(folder):
    print("\n| two tracks | rms | max | time |\n" + "| --- " * 4 + "|")
    for count in (3_000, 100_000):
        times, truth, sensor = np.arange(count) / 100, folder / "truth.txt", folder / "sensor.txt"
        write_tum(truth, times, motion(times))
        write_tum(sensor, times, motion(times - 0.037) * motion(0.0) ** 0.02)
        run = partial(
            subprocess.run, capture_output=True, text=True, env=os.environ | {"HOME": str(folder)}
        )
        ours = partial(
            run,
            [
                COMMANDS / "rodview",
                "diff",
                "--json",
                "--track",
                sensor,
                "--against",
                "--track",
                truth,
            ],
        )
        evo = partial(run, [COMMANDS / "evo_ape", "tum", truth, sensor, "-r", "angle_deg"])
        found, table = json.loads(ours().stdout), dict(re.findall(r"(\w+)\t(\S+)", evo().stdout))
        a, b = medians(ours, evo, rounds=3)
        rms, peak = found["rms_degrees"], found["max_degrees"]
        print(f"| {count:,} rows, rodview | {rms:.6f}° | {peak:.6f}° | {a:.2f} s |")
        print(f"| {count:,} rows, evo | {table['rmse']}° | {table['max']}° | {b:.2f} s |")
        assert abs(found["lag_seconds"] - 0.037) < 0.0025


if __name__ == "__main__":
    reading(Path(sys.argv[1]))
    comparing(Path(sys.argv[1]))
