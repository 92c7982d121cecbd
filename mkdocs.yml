# Read by Zensical, which `make docs` runs.
site_name: metaheur
site_description: Pluggable metaheuristics around GRASP, with a solver for MPLS backbone design
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search

nav:
  - index.md
  - Tutorials:
      - tutorials/first-run.md
      - tutorials/new-problem.md
      - tutorials/new-neighbourhood.md
  - How to:
      - how-to/compose.md
      - how-to/methods.md
      - how-to/write-parts.md
      - how-to/jit.md
      - how-to/constraints.md
      - how-to/test-parts.md
      - how-to/roar-models.md
      - how-to/run-a-study.md
      - how-to/notebooks.md
      - how-to/tune.md
  - Backbone design:
      - problems/tnllp.md
      - how-to/spreadsheets.md
      - how-to/read-networks.md
      - how-to/export-designs.md
      - how-to/baselines.md
      - how-to/mips.md
      - how-to/protect.md
      - problems/backbone.md
      - problems/tnllp-formats.md
  - Other problems:
      - problems/maxcut.md
      - problems/qap.md
      - problems/tsp.md
      - problems/setcover.md
      - problems/flowshop.md
      - problems/assignment.md
  - Reference:
      - reference/command-line.md
      - reference/parts.md
      - reference/python.md
      - reference/results.md
  - Explanation:
      - architecture.md
      - paper.md
      - benchmarks.md
