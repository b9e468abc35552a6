"""The module paths and names of earlier releases, which still work though their code has moved."""

import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_LOOPS = "cycling history local_fit merging quadrature stepping stretch_loop stretches"
# Each old path, and the modules that now hold its names. A package's modules go with it unless they are listed.
_MOVED = {
    "advice": "cases.advice",
    **{name: f"caches.{name}" for name in ("kernels", "sources")},
    "cases.batch": "studies.batch",
    **{f"cases.batch.{name}": f"parallel.{name}" for name in ("ranks", "stopping", "tasks", "workers")},
    "cases.beeuwkes": "studies.beeuwkes.analysis studies.beeuwkes.running",
    "cases.beeuwkes_outputs": "studies.beeuwkes.page",
    "cases.comparison": "studies.compare",
    "cases.comparison.baseline": "studies.compare.shared_rates validation.retired",
    "cases.comparison.calibration": "studies.calibrate.calibration studies.calibrate.running",
    "cases.comparison.comparing": "studies.compare.comparison studies.compare.running",
    "cases.comparison.histories": "studies.calibrate.histories",
    "cases.comparison.pages": "studies.compare.page studies.calibrate.page",
    "cases.comparison.studies": "studies.bundled",
    "cases.convergence": "studies.converge.estimates studies.converge.running",
    "cases.fitting": "studies.fit.running studies.fit.page",
    "cases.installation": "installation.checks",
    "cases.lives": "analysis.lives",
    "cases.outputs": "report.run_files report.answer files",
    "cases.pipeline": "pipeline analysis.fe_runs",
    "cases.probes": "installation.diagnostics",
    "cases.scatter": "studies.scatter.study studies.scatter.population studies.scatter.running",
    "cases.scatter_outputs": "studies.scatter.page",
    "cases.spectrum": "studies.spectrum.summary studies.spectrum.running",
    "cases.thesis": "validation.thesis",
    **dict.fromkeys(("cases.validation", "validation.flights", "validation.holes"), "validation"),
    **{f"cases.validation.{name}": "validation.retired" for name in ("conversion", "flights", "pages", "sheets")},
    **{f"validation.flights.{name}": "validation.retired" for name in ("page", "sheets", "trials")},
    **{f"validation.holes.{name}": "validation.retired" for name in ("page", "running", "specimens")},
    **{f"fe.{name}": f"fe.fast.{name}" for name in ("dissection", "elements", "frontal")},
    "fe.methods": "caches.methods",
    "fe.unzipping": "fe.crack_extension",
    "fe.vigil": "fe.fast.yield_checks",
    **{f"growth.{name}": f"growth.integration.{name}" for name in _LOOPS.split()},
    **{f"growth.{name}": f"growth.k_solutions.{name}" for name in ("flaws", "hole_loads", "multipliers")},
    "growth.geometry": "growth.k_solutions.through",
    "growth.reversal": "retired",
    "growth.richardson": "studies.converge.richardson",
    "growth.statistics": "statistics",
    "loading.tables": "tables",
    "report.beeuwkes": "studies.beeuwkes.plots",
    "report.comparison": "studies.compare.plots",
    "report.fitting": "studies.fit.plots",
    "report.scatter": "studies.scatter.plots",
}
_RENAMED = {"fe.vigil": {"Vigil": "fe.fast.yield_checks.YieldChecks"}}
_RENAMED["cases.validation.flights"] = _RENAMED["validation.flights.trials"] = {
    "Trial": "validation.retired.FlightTrial",
    "Comparison": "validation.retired.FlightLives",
}


def names_from(*homes: str, **renamed: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, for the names that it has lost to these modules, or that now have other names."""

    def find(name: str) -> Any:
        places = [renamed[name]] if name in renamed else [f"{home}.{name}" for home in homes]
        for place in places if name == "__all__" or not name.startswith("__") else ():
            home, _dot, now = place.rpartition(".")
            value = getattr(import_module(f"crackwake.{home}"), now, sys)
            if not isinstance(value, ModuleType):
                _warn(name, place)
                return value
        raise AttributeError(f"this module of crackwake has no name {name!r}")

    return find


def _warn(old: str, new: str) -> None:
    message = f"{old} has moved to crackwake.{new}; it goes on working from its old place"
    warnings.warn(message, FutureWarning, skip_file_prefixes=(__file__.removesuffix(".py"),))


class OldPaths:
    """The finder and loader of the old paths, for `sys.meta_path`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if not name.startswith("crackwake."):
            return None
        old = name.removeprefix("crackwake.")
        package, _dot, module = old.rpartition(".")
        home = _MOVED.get(package, " ")
        if old in _MOVED:
            homes = _MOVED[old].split()
        elif " " not in home and find_spec(f"crackwake.{home}.{module}"):
            homes = [f"{home}.{module}"]
        else:
            return None
        return ModuleSpec(name, self, loader_state=homes, is_package=True)  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = module.__spec__.loader_state if module.__spec__ else []
        first = import_module(f"crackwake.{homes[0]}")
        renamed = _RENAMED.get(module.__name__.removeprefix("crackwake."), {})
        _warn(module.__name__, " and crackwake.".join(homes))
        if len(homes) == 1 and not hasattr(first, "__path__") and not renamed:
            sys.modules[module.__name__] = first
        else:
            vars(module)["__getattr__"] = names_from(*homes, **renamed)
