"""Whole FE closure commands against the release, and the estimate of a life's mesh error against its limit.

python benchmarks/closure_speed.py [plate] [runs] [converge] [errors] [limits]

`plate` sets the default model beside the last release that had no such default, as a plate with Chaboche's
hardening on a coarse mesh. `limits` runs both models on three meshes, to show how far each is from its limit.
The runs of `errors` are kept in results/mesh-errors, so that it can be stopped and started again.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from released import RELEASE, current, released

import crackwake
from crackwake.analysis.mesh_error import mesh_error
from crackwake.validation.running import cases_of
from crackwake.validation.scores import Scorecard
from crackwake.validation.series import load_series

AUTOMATIC = ["--set", "fe.element_size=auto"]
LIFE = "closure-contact-stress"
BEFORE_THE_PLATE = "e9b6c28"
A2_31 = {
    "fe.element_size": "auto", "geometry.k_solution": "fe", "fe.estimate_error": False,
    "predict": [{"name": LIFE, "method": "fe-closure", "opening": "contact-stress"}],
    "predict.0.law": {"name": "2024-T351 R=0.1 (Liu)"},
}  # fmt: skip
DEFAULT, CHABOCHE = {"fe.state": "auto"}, {"fe.state": "plate", "material.hardening": "chaboche"}


def timed(environment, *arguments):
    """Wall seconds, CPU seconds, peak megabytes of one process, and the record that the command wrote."""
    with tempfile.TemporaryDirectory() as folder:
        # Each command pays for its own baselines.
        shutil.rmtree(Path(environment["CRACKWAKE_CACHE"], "baselines"), ignore_errors=True)
        command = [sys.executable, "-m", "crackwake", *arguments, "--out", f"{folder}/out"]
        started = time.perf_counter()
        with (log := Path(folder, "log")).open("w") as output:
            child = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - started
        if status:
            sys.exit(f"{' '.join(arguments)} failed: {log.read_text(encoding='utf-8')}")
        record = json.loads(next(Path(folder, "out").glob("*.json")).read_text(encoding="utf-8"))
    return wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, record


def compare(peers, arguments, answer):
    first, first_cpu = None, None
    for name, (environment, extra) in peers.items():
        wall, cpu, megabytes, record = timed(environment, *arguments, *AUTOMATIC, *extra)
        first, first_cpu = first or wall, first_cpu or cpu
        print(
            f"{' '.join(arguments)}, {name}: {wall:.1f} s ({first / wall:.2f} times as fast), "
            f"{cpu:.1f} s of CPU ({first_cpu / cpu:.2f} times), {megabytes:.0f} MB; {answer(record)}",
            flush=True,
        )


def life(record):
    found = record["predictions"][LIFE]
    return f"{found['cycles']:,} cycles" + (f" ± {error:,}" if (error := found.get("mesh_error_cycles")) else "")


def errors():
    series = load_series("holes")
    for test in series.tests:
        if test.run_out:  # it outlasted its test, and arrests
            continue
        card = Scorecard(series, series.methods[:3])
        [(name, case)] = cases_of(card, test, crackwake.load_case(test.case, test.set), {})
        study = crackwake.converge(case, Path("results", "mesh-errors", name))
        for item in case.predict:
            if estimate := study.estimates.get(f"life, {item.name}"):
                coarse, default, fine = study.values[f"life, {item.name}"]
                error = mesh_error(*(run.predictions[item.name] for run in study.runs[1::-1]), study.runs[1].fe)
                limit = estimate.extrapolated or fine
                print(
                    f"{name}, {item.name}: {coarse:,.0f}, {default:,.0f}, {fine:,.0f}; limit {limit:,.0f}"
                    f"{'' if estimate.extrapolated else ' (the finest)'}, {abs(limit - default):,.0f} away; "
                    f"estimate {error:,.0f}",
                    flush=True,
                )


def options(keys):
    """As --set takes them. Its values are TOML, which is JSON but for the tables."""
    return [word for key, value in keys.items() for word in ("--set", f"{key}={_toml(value)}")]


def _toml(value):
    return re.sub(r'"(\w+)":', r"\1 =", json.dumps(value))


def plate():
    with released(BEFORE_THE_PLATE) as release, tempfile.TemporaryDirectory() as cache:
        old, today = (environment | {"CRACKWAKE_CACHE": cache} for environment in (release, current()))
        peers = {
            f"{BEFORE_THE_PLATE}, Chaboche at 4 a zone": (old, CHABOCHE | {"fe.elements_per_zone": 4}),
            "the default": (today, DEFAULT),
        }
        peers = {name: (environment, options(A2_31 | keys)) for name, (environment, keys) in peers.items()}
        for environment, keys in peers.values():  # compiles, and keeps the weight functions
            timed(environment, "run", "larue-a2-31", *keys, *options({"crack.final": "1.1 mm"}))
        compare(peers, ["run", "larue-a2-31"], life)


def limits():
    for name, keys in (("the default", DEFAULT), ("Chaboche", CHABOCHE)):
        cases = (
            crackwake.load_case("larue-a2-31", A2_31 | keys | {"fe.elements_per_zone": n}) for n in (4, 8, 16)
        )
        coarse, middle, fine = (crackwake.run(case).predictions[LIFE].cycles for case in cases)
        limit = fine + (fine - middle) ** 2 / (2 * middle - coarse - fine)
        print(f"{name} at 4, 8 and 16 a zone: {coarse:,}, {middle:,}, {fine:,}; limit {limit:,.0f}", flush=True)


def main(parts):
    for name, part in {"plate": plate, "limits": limits, "errors": errors}.items():
        if name in parts:
            part()
    if not {"runs", "converge"} & set(parts):
        return
    with released() as release, tempfile.TemporaryDirectory() as cache:
        old, today = (environment | {"CRACKWAKE_CACHE": cache} for environment in (release, os.environ))
        for environment in (old, today):
            timed(environment, "run", "larue-a2-30", "--set", "crack.final=3 mm")  # compiles
        alone = ["--set", "fe.estimate_error=false"]
        if "runs" in parts:
            peers = {RELEASE: (old, []), "today": (today, alone), "with its mesh error": (today, [])}
            for case in ("larue-a2-30", "larue-a2-31"):
                compare(peers, ["run", case], life)
        if "converge" in parts:
            peers = {RELEASE: (old, []), "today": (today, [])}
            compare(peers, ["converge", "larue-a2-30"], lambda record: record["quantities"][f"life, {LIFE}"])


if __name__ == "__main__":
    main(sys.argv[1:] or ["plate", "runs", "converge", "errors"])
