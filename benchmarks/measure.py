"""Timing and printing, shared by the benchmarks. Every figure is a ratio of two things measured in one run."""

import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]


def seconds(*jobs, repeat=5):
    """The best time of each job. They take turns, so that a busy spell falls on all alike."""
    times = np.empty((repeat, len(jobs)))
    for attempt in range(repeat):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            times[attempt, index] = time.perf_counter() - start
    return times.min(axis=0).tolist()


def peak_megabytes(code):
    """The peak resident memory of a new interpreter that runs `code`. Linux only."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    done = subprocess.run(
        [sys.executable, "-c", code + report], cwd=Path(__file__).parent, capture_output=True, check=True
    )
    return int(done.stdout.split()[-1]) / 1024


def heading(title, *columns):
    print(f"\n### {title}\n\n| " + " | ".join(columns) + " |\n|" + " --- |" * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def machine():
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, numpy {np.__version__}")
