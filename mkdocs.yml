site_name: lattice-forms
site_description: Proved, fast Hermite, Smith and Popov forms over the integers and over F[x]
strict: true
theme:
  name: readthedocs
  highlightjs: false
extra_css: [style.css]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Conventions: conventions.md
  - Lattices: lattices.md
  - Polynomial matrices: polynomials.md
  - Fractions: fractions.md
  - Linear systems: systems.md
  - Modules: modules.md
  - Modulo n: modular.md
  - Sparse matrices: sparse.md
  - Other packages: interop.md
  - Formats and the command: formats.md
  - Coming from other systems: coming-from.md
  - Algorithms over ZZ: algorithms.md
  - Algorithms over F[x]: polynomial-algorithms.md
  - Performance: performance.md
  - The papers' tables: papers.md
  - Architecture: architecture.md
  - API reference: api.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            inherited_members: true
            filters: ["!^_"]
            show_bases: false
            show_root_heading: true
            show_source: false
            merge_init_into_class: true
            extensions: [docs/.extensions/examples_as_code.py]
