site_name: bayes-barents
site_description: Bayesian models of Barents Sea capelin and cod, with catch advice
use_directory_urls: false  # so that it also opens from disk
exclude_docs: "*.py"

theme:
  name: material
  font: false  # nothing is fetched from elsewhere
  features: [content.code.copy, navigation.sections]

extra_css: [tables.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            docstring_style: numpy
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            members_order: source
            filters: ["!^_"]

markdown_extensions: [pymdownx.highlight, pymdownx.superfences, tables, toc]

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

nav:
  - Start:
      - Quick start: index.md
      - The yearly advice: tutorial.md
      - Reading the diagnostics: diagnostics.md
      - Catch advice: advice.md
      - Why two advices differ: comparing.md
      - The chapter and the figures: reporting.md
  - Models:
      - Which model to quote: which-model.md
      - Assessment: assessment.md
      - The working group's method: captool.md
      - Consumption: consumption.md
      - Recruitment: recruitment.md
      - Cohorts: cohort.md
      - Growth and yield: yield.md
      - Maturation: maturation.md
      - Migration and predation: predation.md
      - Cod, capelin and herring: multispecies.md
      - Harvest strategies: strategy.md
      - Movement: movement.md
      - Default priors: priors.md
  - Extending:
      - Extending a model: extending.md
      - Indices and covariates: own-series.md
      - Changing an equation: equations.md
  - Evidence:
      - Calibration: calibration.md
      - The assessment's results: assessment-results.md
      - The two methods side by side: captool-results.md
      - MULTSPEC's results: multspec-results.md
      - AGGMULT's results: multispecies-results.md
      - The movement's results: movement-results.md
      - Benchmarks: benchmarks.md
  - Data:
      - Your own data: data.md
      - Checking the data: data-check.md
      - Tidy tables: tables.md
      - Public data: public-data.md
      - The papers' tables: paper-tables.md
  - Reference:
      - Commands: usage.md
      - Python: api.md
      - From R: r.md
      - Specifications: specifications.md
      - Many fits: many-fits.md
      - Inference: inference.md
      - Development: development.md
