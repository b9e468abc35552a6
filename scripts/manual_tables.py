"""Write the manual's list of notes and its matrix of methods from the source: python scripts/manual_tables.py"""

import ast
import re
from pathlib import Path

from crackwake.cases.methods import FEATURES, METHODS

ROOT = Path(__file__).resolve().parents[1]
LEVELS = {"unsafe": "unsafe", "caution": "caution", "assumed": "assumption"}


def notes() -> list[tuple[str, str, str]]:
    """The level, the code and the template of each note in the source."""
    return [
        (LEVELS[node.func.id], *map(ast.literal_eval, node.args))
        for path in sorted((ROOT / "src").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in LEVELS
    ]


def note_tables() -> str:
    found, lines = sorted(notes()), []
    for level, title in (("unsafe", "Unsafe"), ("caution", "Caution")):
        lines += [f"## {title}", "", "| code | it begins |", "|---|---|"]
        for _, code, template in (note for note in found if note[0] == level):
            first = re.split(r"(?<=[.;:]) ", re.sub(r"\{[^{}]*\}", "…", template))[0]
            lines.append(f"| `{code}` | {first.rstrip('.;:')} |")
        lines.append("")
    codes = ", ".join(f"`{code}`" for level, code, _ in found if level == "assumption")
    return "\n".join([*lines, "## Assumption", "", f"{codes}."])


def method_matrix() -> str:
    lines = [f"| a case with | {' | '.join(METHODS)} | also refused by |", "|---" * (len(METHODS) + 2) + "|"]
    for name, _, refused in FEATURES:
        cells = ["**no**" if method in refused else "yes" for method in METHODS]
        lines.append(f"| {name} | {' | '.join(cells)} | {', '.join(sorted(refused.keys() - set(METHODS)))} |")
    return "\n".join(lines)


def pages() -> dict[Path, str]:
    """Each page as it should be."""
    written = {}
    for page, mark, table in (("notes", "notes", note_tables()), ("limits", "methods", method_matrix())):
        path = ROOT / f"docs/reference/{page}.md"
        before, _, after = re.split(rf"<!-- /?{mark} -->", path.read_text(encoding="utf-8"))
        written[path] = f"{before}<!-- {mark} -->\n\n{table}\n\n<!-- /{mark} -->{after}"
    return written


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
