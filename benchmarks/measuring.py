"""Timing, and printing a figure beside its target."""

import os
import subprocess
import sys
import time

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
os.environ.update(ONE_THREAD)  # so import this before numpy
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled, so a checkout must be too


def seconds(work, repeats=1):
    """The best of several tries, since noise only ever adds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def python(*arguments, cwd=None):
    subprocess.run([sys.executable, *map(str, arguments)], cwd=cwd, check=True, stdout=subprocess.DEVNULL)


def in_new_process(setup, work, repeats=3):
    """The seconds that `work` takes after `setup`, and the process's peak memory in MB. Linux only."""
    script = (
        f"import re, time\n{setup}\nstart = time.perf_counter()\n{work}\nspent = time.perf_counter() - start\n"
        r"print(spent, int(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1]) / 1000)"
    )
    outputs = (subprocess.check_output([sys.executable, "-c", script], text=True) for _ in range(repeats))
    return min(tuple(map(float, output.split())) for output in outputs)


def show(label, value, *, most=None, least=None, form="{:.3g}"):
    missed = (most is not None and value > most) or (least is not None and value < least)
    limits = [f"{sign} {form.format(limit)}" for sign, limit in ((">=", least), ("<=", most)) if limit is not None]
    target = f"  (target {' and '.join(limits)}: {'MISSED' if missed else 'met'})" if limits else ""
    print(f"{label}: {form.format(value)}{target}", flush=True)
