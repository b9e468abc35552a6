"""The JSON schema of case files as people write them, for editors."""

from typing import Any

from crackwake.cases.schema import Case
from crackwake.cases.sections.fe import AUTOMATIC
from crackwake.cases.spellings import SPELLINGS, US_KINDS

_BOUNDS = ("gt", "ge", "lt", "le", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
_IMPLIED_KINDS = ("named", "constant")
_SPELLED_TABLES = {"geometry": "Geometry", "residual": "ColdExpansion", "loading": "ConstantLoading"}


def case_schema() -> dict[str, Any]:
    """Give the JSON schema of a case file, for an editor.

    It checks keys, kinds and ranges. Units, files and the rules across tables are left to `load_case`.

    Returns
    -------
    dict
        The schema, ready for `json.dump`.
    """
    schema = _as_written(Case.model_json_schema())
    for table in schema["$defs"].values():
        kind = table.get("properties", {}).get("kind", {})
        if "default" in kind and kind["default"] not in _IMPLIED_KINDS:
            table["required"] = ["kind", *table.get("required", [])]
            del kind["default"]
    # These two rewrite their keys before the types are checked.
    nasgro, fe = schema["$defs"]["Nasgro"], schema["$defs"]["Fe"]["properties"]
    constants = nasgro.pop("required")
    by_thickness = [*(key for key in constants if key != "Kc"), "KIc", "Ak", "Bk", "yield_stress"]
    nasgro["anyOf"] = [{"required": keys} for keys in (["kind", "material"], constants, by_thickness)]
    for key in AUTOMATIC:
        fe[key] = {"anyOf": [fe[key], {"const": "auto"}]}
    _add_spellings(schema["$defs"])
    # A law that is left out, or has no kind and no name, is the alloy's.
    prediction = schema["$defs"]["Prediction"]
    prediction["required"].remove("law")
    of_alloy = {
        "type": "object",
        "properties": {"data": {"type": "string"}},
        "not": {"anyOf": [{"required": ["kind"]}, {"required": ["name"]}]},
    }
    prediction["properties"]["law"] = {"anyOf": [prediction["properties"]["law"], of_alloy]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "crackwake case", **schema}


def _add_spellings(tables: dict[str, Any]) -> None:
    for home, name in _SPELLED_TABLES.items():
        table, keys = tables[name], tables[name]["properties"]
        rivals: dict[str, list[str]] = {}
        for item in SPELLINGS:
            if item.table == home and item.typed != item.stored:
                # A length or a load, like the key that it stands for or that it is divided by.
                keys.setdefault(
                    item.typed, keys[item.typed.replace("min", "max") if item.stored == "R" else item.stored]
                )
                rivals.setdefault(item.stored, [item.stored]).append(item.typed)
        for stored, names in rivals.items():
            options = [{"required": [key]} for key in names]
            if stored in table["required"]:
                table["required"].remove(stored)
                table.setdefault("allOf", []).append({"oneOf": options})
            else:
                table.setdefault("allOf", []).append({"not": {"required": names}})
    tables["ColdExpansion"]["properties"]["interference"]["description"] = (
        'Diametral: a length, as "0.2 mm", or a share of the starting diameter, as "3.7%"'
    )
    for kind in (table["properties"].get("kind", {}) for table in tables.values() if "properties" in table):
        names = kind.get("enum") or [kind.get("const")]
        if more := [typed for typed, stored in US_KINDS.items() if stored in names]:
            kind.pop("const", None)
            kind["enum"] = [*names, *more]


def _as_written(node: Any) -> Any:
    """Drop what TOML cannot hold (null), the bounds of quantities, which are text, and Pydantic's own notes."""
    if isinstance(node, list):
        return [_as_written(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {
        key: {name: _as_written(item) for name, item in value.items()}
        if key == "properties"
        else _as_written(value)
        for key, value in node.items()
        if key not in ("title", "discriminator") and value is not None
    }
    if "anyOf" in node:
        options = [option for option in node.pop("anyOf") if option != {"type": "null"}]
        node |= options[0] if len(options) == 1 else {"anyOf": options}
    if "$ref" in node:
        node.pop("default", None)
    if node.get("type") == "string":
        node = {key: value for key, value in node.items() if key not in _BOUNDS and value != "path"}
        if not isinstance(node.get("default", ""), str):
            del node["default"]
    return node
