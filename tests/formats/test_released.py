"""Programs written against a release keep working. Each list holds its modules, and what each defined."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@pytest.mark.parametrize("listed", sorted(Path(__file__).parent.glob("names-*.txt")), ids=lambda path: path.stem)
def test_every_module_imports_with_its_names(listed):
    released = [line.split() for line in listed.read_text().splitlines()]
    lost = [(path, name) for path, *names in released for name in names if not hasattr(import_module(path), name)]
    assert lost == []
    assert all(import_module(path) for path, *_ in released)


@pytest.mark.parametrize(
    ("statement", "home"),
    [
        ("import crackwake.growth.geometry", "crackwake.growth.k_solutions.through"),
        ("from crackwake.files import cache_folder", "crackwake.caches.folders.cache_folder"),
    ],
)
def test_an_old_path_warns_at_the_line_that_uses_it(statement, home):
    said = subprocess.run([sys.executable, "-c", statement], capture_output=True, text=True, check=True).stderr
    assert said.startswith("<string>:1: FutureWarning")
    assert home in said


def test_every_form_of_import_reaches_the_moved_code():
    import crackwake.cases.batch.ranks
    from crackwake.cases.validation import flights
    from crackwake.loading.tables import layout, read_table

    from crackwake.cases import outputs

    assert crackwake.cases.batch.ranks is import_module("crackwake.parallel.ranks")
    assert read_table is layout.read_table is import_module("crackwake.tables").read_table
    assert (outputs.life_table.__name__, len(flights.f27_trials())) == ("life_table", 25)
    assert pickle.loads(b"ccrackwake.cases.batch.study\nStudy\n.") is crackwake.Study


@pytest.mark.parametrize("path", ["crackwake.cases.batch.nothing", "crackwake.cases.outputs.nothing"])
def test_a_path_that_never_was_is_still_an_error(path):
    with pytest.raises(ModuleNotFoundError):
        import_module(path)
