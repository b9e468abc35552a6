"""Batches: FE cases on one rank and on two, the cost of samples and of dispatch, and control points.

python benchmarks/batch.py [ranks] [samples] [dispatch] [points] [many-points] [small]

`many-points` adds 2,000 points to the 200 of `points`, and runs only if it is named.
Wall times need two idle cores. `small` only checks that the script works.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import chdir, suppress
from pathlib import Path

from openpyxl import load_workbook

MPIEXEC = shutil.which("mpiexec", path=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
GEOMETRIES = 12
"""The first so many points of the template have one each."""
PANEL = """
format = 1
name = "panel"
geometry = { kind = "centre-crack", half_width = "76.2 mm", thickness = "2.54 mm" }
crack = { initial = "9 mm", final = "49.8 mm" }
loading = { kind = "constant", max = "60 MPa", R = 0.2 }
predict = [{ name = "paris", method = "analytic", law = { kind = "paris", C = 1e-10, n = 3, units = "m, MPa" } }]
"""
SCATTER = """
[distributions]
"crack.initial" = { kind = "lognormal", median = "2 mm", sigma = 0.3 }
"predict.paris.law.C" = { kind = "lognormal", median = 1e-10, sigma = 0.1 }
"""


def python(*arguments, ranks=None, watch=None):
    """The wall seconds, CPU seconds and peak megabytes of a command. `watch` is given its id now and then."""
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks else []
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*launcher, sys.executable, *arguments], stdout=log, stderr=log)
        while not (ended := os.wait4(process.pid, os.WNOHANG if watch else 0))[0]:
            watch(process.pid)
            time.sleep(0.5)
        _, status, usage = ended
        if status:
            log.seek(0)
            sys.exit(log.read())
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def batch(name, study, *options, ranks=None):
    Path(f"{name}.toml").write_text(study)
    return python("-m", "crackwake", "batch", f"{name}.toml", "--out", name, *options, ranks=ranks)


def fe_study(count, final):
    loads = [f"{96 + 2 * index} MPa" for index in range(count)]
    return f"""case = "larue-a2-30"
        set = {{ "fe.element_size" = "0.12 mm", "crack.final" = "{final} mm" }}
        sweep = {{ "loading.max" = {loads} }}"""


def sampled(count):
    return f'case = "panel.toml"\nsamples = {count}{SCATTER}'


def on_two_ranks(count, final):
    batch("warm", fe_study(count, final))  # or the first timed run would fill the caches for the second
    (one, alone, _), (two, both, _) = (batch(f"ranks-{n}", fe_study(count, final), ranks=n) for n in (1, 2))
    same = Path("ranks-1/summary.csv").read_bytes() == Path("ranks-2/summary.csv").read_bytes()
    print(f"{count} FE cases: {one:.1f} s on 1 rank and {two:.1f} s on 2, {one / two:.2f} times as fast")
    print(
        f"CPU: {alone:.1f} s and {both:.1f} s, since each process loads the libraries; that allows "
        f"{2 * alone / both:.2f} times. Idle or lost to other programs on 2 ranks: {2 * two - both:.1f} s"
    )
    print(f"the two summaries are {'the same' if same else 'DIFFERENT'}", flush=True)


def samples(few):
    cpu = {}
    for count in (1, few, 10 * few):
        _, cpu[count], megabytes = batch(f"samples-{count}", sampled(count), "--workers", "1")
        each = f", {1000 * (cpu[count] - cpu[1]) / (count - 1):.2f} ms for each further one" if count > 1 else ""
        print(f"{count:,} samples: {cpu[count]:.1f} s of CPU{each}, at most {megabytes:.0f} MB", flush=True)


def resident_megabytes(pid):
    """Of a process and its children. A page that they share is counted once. Linux only."""
    total = 0
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if str(pid) in (folder.name, (folder / "stat").read_text().rpartition(")")[2].split()[1]):
                total += sum(map(int, re.findall(r"\nPss: +(\d+)", (folder / "smaps_rollup").read_text())))
    return total / 1024


def control_points(few, *more):
    """The tutorial's workbook, each point with its report, on two workers."""
    from crackwake.studies.batch.template import write_template

    def timed(count, label):
        peaks = [0.0]
        wall, cpu, _ = python(
            "-m", "crackwake", "batch", f"{count}/study.toml", "--out", f"{count}/out", "--workers", "2",
            watch=lambda pid: peaks.append(resident_megabytes(pid)),
        )  # fmt: skip
        print(f"{label}: {wall:.0f} s, {cpu:.0f} s of CPU, at most {max(peaks):.0f} MB in all", flush=True)
        return wall, cpu

    times = {}
    os.environ["CRACKWAKE_CACHE"] = str(Path("cache").resolve())
    for count in (GEOMETRIES, few, *more):
        Path(str(count)).mkdir()
        write_template(Path(f"{count}/study.toml"), count)
        times[count] = timed(count, f"{count:,} points" + ", with an empty cache" * (count == GEOMETRIES))
        assert len(list(Path(f"{count}/out/cases").glob("*/report.html"))) == count
    for count in more:
        wall, cpu = (many / base for many, base in zip(times[count], times[few], strict=True))
        print(f"{count:,} points over {few:,}: {wall:.2f} times as long, and {cpu:.2f} times the CPU")
    book = load_workbook(f"{few}/points.xlsx")
    book.active["I2"] = 1.5
    book.save(f"{few}/points.xlsx")
    timed(few, f"{few:,} points after one row is edited")


def time_first_rank(count):
    """Runs under mpiexec. The first rank only deals out work, so its CPU time is the serial part of a batch."""
    from crackwake.parallel.ranks import enlist_ranks
    from crackwake.studies.batch import schedule
    from crackwake.studies.batch.study import load_study
    from crackwake.studies.batch.summary import gather, write_summary

    def seconds(count):
        Path("dispatch.toml").write_text(sampled(count))
        study, started = load_study("dispatch.toml"), time.process_time()
        folder = Path(tempfile.mkdtemp(dir="."))
        with schedule.execute(count, study.variant, folder, 0, None) as (record, reused):
            write_summary(study, record, folder / "summary.csv", gather(study, record, reused))
        return time.process_time() - started

    enlist_ranks()
    seconds(2)  # imports
    chunked = seconds(3 * count) / (3 * count)
    # One case to a message, in checking and in running: as many messages as an FE case with a report takes.
    schedule._LARGEST_CHUNK = 1
    single = seconds(count) / count
    Path("dispatch.txt").write_text(f"{single} {chunked}")


def dispatch(count):
    python(__file__, "first-rank", str(count), ranks=2)
    single, chunked = map(float, Path("dispatch.txt").read_text().split())
    print(f"first rank: {1000 * single:.2f} ms for a case sent alone, {1000 * chunked:.2f} ms for one in a chunk")
    print("projected speed-up, ranks / (1 + ranks * that time / a case's time), on 10, 100 and 1,000 ranks:")
    for label, serial, case in (
        ("FE cases of 10 min", single, 600),
        ("FE cases of 10 s", single, 10),
        ("samples of 1 s", chunked, 1),
        ("samples of 5 ms", chunked, 0.005),
    ):
        print(f"  {label:20}", *(f"{ranks / (1 + ranks * serial / case):6.0f}" for ranks in (10, 100, 1000)))


def main(words):
    small = "small" in words
    parts = {
        "ranks": lambda: on_two_ranks(*((2, 2.5) if small else (8, 23))),
        "samples": lambda: samples(20 if small else 1000),
        "dispatch": lambda: dispatch(30 if small else 1000),
        "points": lambda: control_points(14 if small else 200),
        "many-points": lambda: control_points(*((14, 16) if small else (200, 2000))),
    }
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("panel.toml").write_text(PANEL)
        for name in [word for word in words if word != "small"] or [*parts][:-1]:
            parts[name]()


if __name__ == "__main__":
    if sys.argv[1:2] == ["first-rank"]:
        time_first_rank(int(sys.argv[2]))
    else:
        main(sys.argv[1:])
