"""A series of tests: a folder that holds series.toml and its case files. Those in `bank` come with crackwake."""

from collections.abc import Sequence
from math import inf
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field, PositiveFloat, ValidationError

from crackwake.cases.reading import read_toml
from crackwake.errors import InputError
from crackwake.units import Parameters

BANK = Path(__file__).with_name("bank")
type Kind = Literal["constant amplitude", "overload", "flights", "overloaded hole", "expanded hole", "other"]


class Measurement(NamedTuple):
    """The span in which a tested life lies. That of a run-out has no top."""

    basis: Literal["measured", "inferred", "run-out", "trend"]
    low: float
    high: float


class Experiment(Parameters):
    """A test: a case with some keys `set`, and one of a `life`, an inferred `band`, a `run_out` and a `trend`.

    The life counts from a crack of `start_mm`, if that is given. `published` is the source's own prediction,
    and `peak_closure` the highest closure load over the maximum. `yours` are the user's own results.
    """

    name: str
    group: str = ""
    kind: Kind
    case: str
    set: dict[str, Any] = Field(default_factory=dict)
    description: str = ""
    evidence: str = ""
    life: PositiveFloat | None = None
    band: tuple[PositiveFloat, PositiveFloat] | None = None
    run_out: PositiveFloat | None = None
    trend: PositiveFloat | None = None
    start_mm: PositiveFloat | None = None
    published: PositiveFloat | None = None
    peak_closure: PositiveFloat | None = None
    yours: tuple[Measurement, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.group} {self.name}".strip()

    @property
    def tested(self) -> list[Measurement]:
        """What the source gives: nothing for a user's own case."""
        spans: dict[Any, Any] = {"measured": [self.life] * 2, "inferred": sorted(self.band or [0])}
        spans |= {"run-out": [self.run_out, inf], "trend": [self.trend] * 2}
        return [Measurement(basis, *span) for basis, span in spans.items() if span[0]]


class Method(Parameters):
    """bank/methods.toml explains the keys."""

    predict: dict[str, Any] = Field(default_factory=dict)
    set: dict[str, Any] = Field(default_factory=dict)
    mesh: dict[str, Any] = Field(default_factory=dict)
    by_case: dict[str, dict[str, Any]] = Field(default_factory=dict)
    folder: str = ""
    only: tuple[Kind, ...] = ()


class Series(Parameters):
    """`methods` are those of the `catalogue` that are scored by default. With `own_predictions`, a case's
    prediction stands for the method of its name. With `reports`, each test gets a folder with its own report.
    `published` names the source's predictions, and `columns` renames the first columns of lives.csv.
    A life that passes `max_cycles` counts as stopped."""

    title: str
    description: str = ""
    source: str
    assumptions: tuple[str, ...] = ()
    unit: Literal["cycles", "flights"] = "cycles"
    published: str = "published"
    methods: tuple[str, ...]
    catalogue: dict[str, Method]
    own_predictions: bool = False
    reports: bool = False
    max_cycles: int | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    tests: tuple[Experiment, ...]

    def having(self, tests: Sequence[Experiment]) -> "Series":
        return self.model_copy(update={"tests": tuple(tests)})


def bundled_series() -> list[str]:
    return sorted(path.parent.name for path in BANK.glob("*/series.toml"))


def load_series(name: str | Path) -> Series:
    """A bundled series by its name, or any other by its folder."""
    path = (BANK / name if name in bundled_series() else Path(name)) / "series.toml"
    if not path.is_file():
        raise InputError(f"{name}: give a folder that holds series.toml, or one of {', '.join(bundled_series())}")
    try:
        series = Series.model_validate(_tables(path))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}; correct it") from None
    tests: dict[str, Experiment] = {}
    for test in series.tests:
        if len(test.tested) != 1 or test.title.lower() in tests:
            raise InputError(f"{path}: give {test.title} its own name, and one of life, band, run_out and trend")
        beside = path.parent / test.case
        tests[test.title.lower()] = test.model_copy(update={"case": str(beside)} if beside.is_file() else {})
    return series.having([*tests.values()])


def _tables(path: Path) -> dict[str, Any]:
    """A series takes what it does not state from the bundled one that it `extends`, and adds its assumptions."""
    data = read_toml(path, str(path))
    if data.get("extends") in bundled_series():
        base = read_toml(BANK / data.pop("extends") / "series.toml", str(path))
        data = base | data | {"assumptions": [*data.get("assumptions", ()), *base["assumptions"]]}
    every = data.pop("every_test", {})
    if isinstance(tests := data.get("tests"), list) and all(isinstance(item, dict) for item in (every, *tests)):
        data["tests"] = [every | test for test in tests]
    files = filter(Path.is_file, (BANK / "methods.toml", path.with_name("methods.toml")))
    return data | {"catalogue": {key: keys for file in files for key, keys in read_toml(file, str(file)).items()}}
