site_name: crackwake
strict: true
use_directory_urls: false  # so that the built pages also open as files

theme:
  name: material
  font: false  # nothing is fetched from another host
  features: [navigation.tabs, navigation.footer, content.code.copy]
  palette:
    primary: blue grey
    accent: blue

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - A first life: tutorials/first-life.md
      - An inspection interval: tutorials/inspection-interval.md
      - A spreadsheet of control points: tutorials/control-points.md
      - Four holes under one spectrum: tutorials/fasteners.md
      - A cold-expanded hole: tutorials/cold-expansion.md
      - A constant fitted to FE: tutorials/fit-to-fe.md
  - How-to guides:
      - Installing: how-to/installing.md
      - Upgrading: upgrading.md
      - Choosing a model: how-to/choosing-a-model.md
      - Comparing and calibrating: how-to/compare.md
      - Fitting a law to tests: how-to/fitting.md
      - Batches and clusters: how-to/batches.md
      - Scatter: how-to/scatter.md
      - Notebooks: how-to/notebooks.md
      - Old card decks: how-to/legacy-decks.md
  - Reference:
      - Case reference: reference/case-reference.md
      - Geometries: reference/geometries.md
      - Loading: reference/loading.md
      - Materials: reference/materials.md
      - Rate laws: reference/laws.md
      - Data files: reference/data-files.md
      - Commands and results: reference/results.md
      - Notes: reference/notes.md
      - Python API: reference/api.md
      - Coming from AFGROW or NASGRO: reference/afgrow-nasgro.md
      - Limits: reference/limits.md
      - Performance: reference/performance.md
      - Architecture: reference/architecture.md
  - Theory and validation:
      - Damage tolerance: theory/damage-tolerance.md
      - The FE model: theory/fe-model.md
      - Thickness: theory/thickness.md
      - A pulled mandrel: theory/pulled-mandrel.md
      - A free front: theory/free-front.md
      - A pin in contact: theory/fasteners.md
      - Mesh convergence: theory/convergence.md
      - Measured and effective rate data: theory/rate-data.md
      - Load interaction: theory/interaction.md
      - The strip-yield model: theory/strip-yield.md
      - Irregular loads: theory/beeuwkes.md
      - Verification: theory/verification.md
      - Validation: theory/validation.md
      - LaRue's thesis: theory/thesis.md
