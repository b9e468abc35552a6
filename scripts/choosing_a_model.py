"""Run the bundled studies, and draw the figure of docs/how-to/choosing-a-model.md.

python scripts/choosing_a_model.py [FOLDER]

FE results are kept in FOLDER/fe, so a second run repeats only the analytical models.
"""

import sys
from pathlib import Path

from crackwake.studies.bundled import run_studies
from crackwake.studies.compare.plots import plot_rates
from crackwake.studies.compare.scores import track

PAGE = Path(__file__).parents[1] / "docs" / "how-to" / "choosing-a-model.md"


if __name__ == "__main__":
    studies = run_studies(sys.argv[1] if sys.argv[1:] else "results/compare-studies")
    overload = studies.comparisons["overload"]
    tracks = {name: track(overload.reference, life) for name, life in overload.lives.items()}
    figure = plot_rates(tracks, overload.reference.scored[0], overload.reference.events)
    figure.savefig(PAGE.parents[1] / "images" / "overload-rates.png", dpi=90, metadata={"Software": None})
    print(*studies.warnings, f"Check the advice of {PAGE} against the report.", sep="\n")
