import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import crackwake

SOURCE = Path(crackwake.__file__).parent
LAYERS = [
    "caches", "parallel", "tables", "materials", "loading", "parts", "meshing", "superposition", "fe", "growth",
    "statistics", "cases", "analysis", "report", "pipeline", "studies", "validation", "installation", "cli",
    "retired", "__main__",
]  # fmt: skip
"""Each may use those before it, and the other modules at the top of the package."""
FILES = {
    ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCE.rglob("*.py")
}
HEAVY = {
    "basix", "dolfinx", "filelock", "gmsh", "jinja2", "matplotlib", "meshio", "mpi4py", "numba", "numpy",
    "openpyxl", "pandas", "petsc4py", "pint", "pydantic", "rich", "rpc3", "scipy", "ufl",
}  # fmt: skip


def targets(node):
    """The modules that a statement imports."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        return [name if (name := f"{node.module}.{alias.name}") in FILES else node.module for alias in node.names]
    return []


@cache
def tree(module):
    return ast.parse(FILES[module].read_text(encoding="utf-8"))


def imports(module):
    """All of them, also within functions and for type checking."""
    return {name for node in ast.walk(tree(module)) for name in targets(node)}


@cache
def loads(module):
    """The libraries that importing a module loads."""
    if module not in FILES:
        return {module.split(".")[0]}
    statements = [
        inner for node in tree(module).body for inner in (node.body if isinstance(node, ast.Try) else [node])
    ]
    return set().union(*(loads(name) for node in statements for name in targets(node)))


def layer(module):
    top = module.split(".")[1]
    return LAYERS.index(top) if top in LAYERS else -1


def test_every_package_has_a_layer():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} <= set(LAYERS)


def test_no_files_import_each_other_in_a_circle():
    # The top module only names the API, each part of which it loads on first use.
    graph = {module: imports(module) & FILES.keys() for module in FILES if module != "crackwake"}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


def test_imports_run_one_way():
    inner = FILES.keys() - {"crackwake"}
    upward = [(own, used) for own in inner for used in imports(own) & inner if layer(used) > layer(own)]
    assert upward == []


def test_an_import_within_a_function_spares_a_heavy_library():
    needless = [
        (module, name)
        for module in FILES
        for function in ast.walk(tree(module))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        for name in targets(node)
        if name.split(".")[0] not in HEAVY and not HEAVY & (loads(name) - loads(module))
    ]
    assert not needless, str(needless)


@pytest.mark.parametrize(("library", "home"), [("gmsh", "meshing.session"), ("dolfinx", "fe.libraries")])
def test_heavy_libraries_have_one_importer(library, home):
    importers = [module for module in FILES if any(name.split(".")[0] == library for name in imports(module))]
    assert importers == [f"crackwake.{home}"]


def test_growth_and_loading_load_no_fe_library():
    modules = [module for module in FILES if module.startswith(("crackwake.growth", "crackwake.loading"))]
    assert not any(name.startswith("crackwake.fe") for module in modules for name in imports(module))
    script = f"import sys, {', '.join(modules)}; print({{'dolfinx', 'gmsh', 'mpi4py'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize("name", crackwake.__all__)
def test_every_public_name_loads(name):
    assert getattr(crackwake, name).__name__ == name
