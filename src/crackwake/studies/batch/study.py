"""A study: one case, and the values that its keys take in turn."""

import hashlib
import json
import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, InstanceOf, ValidationError, field_validator, model_validator

from crackwake.arrays import Floats
from crackwake.cases.advice import unknown_key
from crackwake.cases.inputs import named_files
from crackwake.cases.reading import bundled_cases, load_case, read_toml
from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.report.display import Display, display_of, showing
from crackwake.statistics.inspection import Inspection
from crackwake.studies.batch.distributions import Distribution
from crackwake.studies.batch.points import UNSET, Points, PointsFile, read_points
from crackwake.studies.batch.variants import Variant
from crackwake.units import Parameters

MAX_CASES = 1_000_000
MAX_REPORTS = 10_000
SCATTER_KEYS = ("confidence", "quantiles", "limit_stress", "inspection")
_CASES = 'write each as a [[cases]] table, or name a table of them, as in cases = "points.csv"'


class Study(Parameters):
    """A case, and the values that its keys take in turn.

    Every row of `cases` meets every point of the grid `sweep`, and each of those the same `samples`. Keys are
    dotted, and values are as a case file holds them, with their units: "100 MPa". Each attribute is a keyword.

    Attributes
    ----------
    format : int, optional
        That of the study file, 1.
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads.
    set : dict, optional
        Values for all the cases.
    cases : list of dict, str, Path or dict, optional
        The values of each listed case. Or a CSV file or a workbook with a row for each, a key in each heading and
        a column `name`; a dict gives that `file` with its `sheet`, `columns` and `labels`.
    sweep : dict, optional
        A list of values for each key.
    distributions : dict, optional
        A distribution for each key, such as `{"kind": "normal", "mean": "100 MPa", "sd": "5 MPa"}`.
    samples : int, optional
        How many draws to take from the distributions.
    seed : int, optional
        The seed of those draws.
    reports : bool, optional
        Whether each case gets a full result folder; by default only if there are no samples.
    beside : Path, optional
        The folder of the files that the values name.
    source : str, optional
        The name of the study in messages.
    points : optional
        The table that `cases` was read from. Reading it fills this in.
    """

    format: Literal[1] = 1
    case: InstanceOf[Case]
    set: dict[str, Any] = Field(default_factory=dict)
    cases: tuple[dict[str, Any], ...] = ()
    sweep: dict[str, tuple[Any, ...]] = Field(default_factory=dict)
    distributions: dict[str, Distribution] = Field(default_factory=dict)
    samples: Annotated[int, Field(ge=1)] | None = None
    seed: Annotated[int, Field(ge=0)] = 1
    reports: bool | None = None
    beside: Path = Path()
    source: str = ""
    points: InstanceOf[Points] | None = Field(None, exclude=True)

    @model_validator(mode="before")
    @classmethod
    def _read_table(cls, data: Any) -> Any:
        given = data.get("cases") if isinstance(data, dict) and "case" in data else None
        if not (isinstance(given, str | PathLike) or (isinstance(given, dict) and "file" in given)):
            return data
        given = given if isinstance(given, dict) else {"file": given}
        try:
            source = PointsFile.model_validate(given | {"columns": _dotted(given.get("columns", {}))})
        except ValidationError as error:
            raise InputError(f"cases.{_describe(error.errors()[0], PointsFile.model_fields)}") from None
        case = load_case(data["case"])
        points = read_points(source, Path(data.get("beside", "")), case)
        return data | {"case": case, "cases": tuple(points.values.values()), "points": points}

    @field_validator("case", mode="before")
    @classmethod
    def _load(cls, source: Any) -> Case:
        return load_case(source)

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        yield from {"case": self.case.name, "keys": self.keys, "count": self.count}.items()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.distributions) != bool(self.samples):
            raise ValueError(
                "give both [distributions] and samples, such as samples = 1000 at the top, or neither"
            )
        if self.points and not any(self.cases):
            self.points.table.refuse_faults()
        if not self.keys:
            raise ValueError(
                'nothing varies; add a [sweep] table, with a line such as "loading.R" = [0.1, 0.5], or samples '
                "and [distributions]"
            )
        for key, uses in Counter([*self.keys, *self.set.keys() - self._listed_keys]).items():
            if uses > 1:
                raise ValueError(f"{key}: give this key in only one of set, cases, sweep and distributions")
        if self.count > MAX_CASES:
            raise ValueError(f"this study has {self.count:,} cases, and the limit is {MAX_CASES:,}; split it")
        if self.with_reports and self.count > MAX_REPORTS:
            raise ValueError(
                f"this study has {self.count:,} cases, and the limit with a report for each is {MAX_REPORTS:,}; "
                "take fewer, or put reports = false at the top"
            )
        for key, values in self.sweep.items():
            if not values or len(set(map(_canonical, values))) < len(values):
                raise ValueError(f"sweep.{key}: give one or more values, each once")
        if self.points:
            self._check_rows(self.points)
        if len(set(map(_canonical, self.cases))) < len(self.cases):
            raise ValueError("cases: two of these tables are the same; remove one")
        return self

    def _check_rows(self, points: Points) -> None:
        first = self.variant(0)
        shared = self.set | {key: value for key, value in first.changes.items() if key not in self._listed_keys}
        with showing(first.display_asked()):
            points.check(lambda row: replace(first, changes=shared | dict(row)).case(), self.case.name)

    @cached_property
    def read_from(self) -> list[Path]:
        table = [self.points.table.sheet.path] if self.points else []
        return table + named_files([self.set, self.cases, self.sweep], self.beside)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The rows of `cases`, the values of each swept key, and the samples; the last changes fastest."""
        return len(self.cases) or 1, *map(len, self.sweep.values()), self.samples or 1

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def keys(self) -> list[str]:
        return [*self._listed_keys, *self.sweep, *self.distributions]

    @property
    def with_reports(self) -> bool:
        return not self.samples if self.reports is None else self.reports

    @property
    def ranked(self) -> bool:
        """Whether its cases are control points, to be put in order of urgency."""
        return bool(self.points) and not self.samples and self.count <= MAX_REPORTS

    @cached_property
    def labels(self) -> dict[str, np.ndarray]:
        """The table's columns that are no keys, with a cell for each case."""
        labels = self.points.labels if self.points else {}
        return {key: np.array(cells, object).repeat(self.count // len(cells)) for key, cells in labels.items()}

    @cached_property
    def draws(self) -> dict[str, Floats]:
        """The samples of each distribution, in its unit."""
        return {key: law.draw(self.samples or 0, self.seed, key) for key, law in self.distributions.items()}

    def values(self, index: int) -> dict[str, Any]:
        """What varies in the case of this number, from 0."""
        index, sample = divmod(index, self.shape[-1])
        swept: dict[str, Any] = {}
        for key, values in reversed(self.sweep.items()):
            index, place = divmod(index, len(values))
            swept = {key: values[place]} | swept
        drawn = {}
        for key, law in self.distributions.items():
            value = float(self.draws[key][sample])
            drawn[key] = f"{value!r} {law.unit}" if law.unit else value
        return (self.cases[index] if self.cases else {}) | swept | drawn

    @property
    def named(self) -> bool:
        """Whether each listed case has a name of its own, by which tables and plots then show it."""
        names = {row.get("name") for row in self.cases}
        return len(names - {None}) == len(self.cases) > 0

    def name(self, index: int) -> str:
        """Of a row of the table, with any values that it is swept over."""
        name, *swept = map(show, self._identity(index).values())
        return f"{name} ({'; '.join(swept)})" if swept else name

    def folder(self, index: int) -> str | None:
        return f"cases/{_folder_name(self._identity(index))}" if self.with_reports else None

    def _identity(self, index: int) -> dict[str, Any]:
        """A row of a table goes by its name, so that it keeps its folder when its cells are edited."""
        values = self.values(index)
        return (
            {key: values.get(key) for key in ("name", *self.sweep, *self.distributions)}
            if self.points
            else values
        )

    def variant(self, index: int) -> Variant:
        values, folder = self.values(index), self.folder(index)
        label = f"case {index + 1} ({', '.join(f'{key} = {show(value)}' for key, value in values.items())})"
        advice = (
            ". A distribution needs its key's unit, and low or high to cut off a tail" if self.samples else ""
        )
        label = f"{self.source or self.case.name}: {label}"
        return Variant(label, self.case, self.set | values, self.beside, folder, advice)

    def display(self, *paths: str | Path | None) -> Display:
        """As the case asks, or else [set]."""
        with showing(self.variant(0).display_asked()):
            plain = self.case.model_copy(update={"output": None})
            return display_of(plain, self.source, *paths)

    @cached_property
    def _listed_keys(self) -> dict[str, None]:
        given = {key: None for row in self.cases for key in row}
        return {key: None for key in self.points.keys.values() if key in given} if self.points else given


_TOP_KEYS = Study.model_fields.keys() - {"beside", "source", "points"}


def show(value: Any) -> str:
    """A value in a message, a table or a legend."""
    if isinstance(value, dict):
        return ", ".join(
            show(item) if key in ("kind", "name") else f"{key}={show(item)}" for key, item in value.items()
        )
    if isinstance(value, list | tuple):
        return f"[{'; '.join(map(show, value))}]"
    return UNSET if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def load_study(
    source: str | Path, overrides: Mapping[str, Any] | None = None, others: Collection[str] = ()
) -> Study:
    """Read and check a study file.

    Parameters
    ----------
    source : str or Path
        The file, which names a case and the keys to sweep or sample.
    overrides : dict, optional
        Values to replace in every case, by dotted key and with their units, as in `load_case`.
    others : list of str, optional
        Keys at the top of the file to pass over, which the caller reads itself.

    Returns
    -------
    Study
        Ready for `run_study`.
    """
    path = Path(source)
    data = {key: value for key, value in read_toml(path, str(path)).items() if key not in others}
    try:
        _check_keys(data, others)
        name = data["case"]
        if not (path.parent / name).is_file() and name not in bundled_cases():
            raise InputError(f'case: "{name}" is no file beside the study, and no bundled case; correct it')
        data["case"] = load_case(path.parent / name if (path.parent / name).is_file() else bundled_cases()[name])
        for key, is_value in (("set", None), ("sweep", None), ("distributions", _is_distribution)):
            data[key] = _dotted(data.get(key, {}), is_value)
        if isinstance(data["set"], dict):
            data["set"] |= overrides or {}
        if isinstance(data.get("cases"), list):
            data["cases"] = [_dotted(row) for row in data["cases"]]
        study = Study(**data, beside=path.parent.resolve(), source=str(path))
        study.read_from.append(path.resolve())
        return study
    except ValidationError as error:
        raise InputError(f"{path}: {_describe(error.errors()[0])}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _check_keys(data: dict[str, Any], others: Collection[str]) -> None:
    if data.get("format", 1) != 1:
        raise InputError("format: this version reads format = 1; a later format needs a later crackwake")
    unknown = sorted(data.keys() - _TOP_KEYS)
    if "predict" in data or not (unknown or isinstance(data.get("case"), str)):
        raise InputError('a study starts with case = "file or bundled name"; for one case, use `run`')
    if unknown:
        elsewhere = dict.fromkeys(Case.model_fields, 'in the case, or in [set] with a dotted key: "loading.R"')
        elsewhere |= dict.fromkeys(SCATTER_KEYS, "to a study for `crackwake scatter`")
        elsewhere |= dict.fromkeys(PointsFile.model_fields, "in [cases]")
        elsewhere |= dict.fromkeys(Inspection.model_fields, "in [inspection]")
        raise InputError(f"{unknown[0]}: {unknown_key(unknown[0], sorted({*_TOP_KEYS, *others}), elsewhere)}")


def _is_distribution(table: dict[str, Any]) -> bool:
    return not all(isinstance(value, dict) for value in table.values())


def _dotted(table: Any, is_value: Callable[[dict[str, Any]], bool] | None = None) -> Any:
    """TOML reads a dotted key without quotes as nested tables. A key in quotes keeps its table whole."""

    def walk(prefix: str, inner: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for key, value in inner.items():
            if isinstance(value, dict) and value and "." not in key and not (is_value and is_value(value)):
                yield from walk(f"{prefix}{key}.", value)
            else:
                yield prefix + key, value

    if not isinstance(table, dict):
        return table
    pairs = list(walk("", table))
    for key, uses in Counter(key for key, _ in pairs).items():
        if uses > 1:
            raise InputError(f"{key}: the study gives this key twice, with and without quotes; remove one")
    return dict(pairs)


def _describe(fault: Any, own: Collection[str] = tuple(Distribution.model_fields)) -> str:
    key = ".".join(str(part) for part in fault["loc"] if part not in ("float", "str"))
    message = fault["msg"].removeprefix("Value error, ")
    if key.partition(".")[2] in _TOP_KEYS or (key in _TOP_KEYS and fault["type"] == "extra_forbidden"):
        message = "move this key to the top of the file, above the first table"
    elif fault["type"] == "tuple_type":
        message = _CASES if key == "cases" else "give a list of values, in [ ]"
    elif fault["type"] == "dict_type":
        message = 'give a table of dotted keys, such as "loading.R"'
    elif fault["type"] == "model_type":
        message = 'give a table such as { kind = "normal", mean = "100 MPa", sd = "5 MPa" }'
    elif fault["type"] == "extra_forbidden":
        message = unknown_key(str(fault["loc"][-1]), own)
    return f"{key}: {message}" if key else message


def _canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, default=str)


def _folder_name(values: Mapping[str, Any]) -> str:
    """By content and not by number, so that a longer sweep finds the folders of the shorter one."""
    words = "_".join(re.sub(r"[^A-Za-z0-9.=+-]+", "", show(value)) for value in values.values())
    return f"{words[:60]}_{hashlib.sha256(_canonical(values).encode()).hexdigest()[:10]}".lstrip("._-")
