site_name: bayes-barents
site_description: Bayesian models of Barents Sea capelin and cod, with catch advice
use_directory_urls: false  # so that it also opens from disk
exclude_docs: |
  *.py
  *.dot
  results/*.json
  __pycache__

theme:
  name: material
  font: false  # nothing is fetched from elsewhere
  features: [content.code.copy, navigation.sections]

extra_css: [manual.css]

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

markdown_extensions: [pymdownx.highlight, pymdownx.superfences, tables, toc, "typesetting:Typesetting"]

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

nav:
  - Start here: index.md
  - Tutorials:
      - The yearly advice: tutorial.md
      - Adding your own series: own-series.md
  - How-to guides:
      - Bring your own data: data.md
      - Judge a fit: diagnostics.md
      - Give catch advice: advice.md
      - Explain why two advices differ: comparing.md
      - Change options and priors: specifications.md
      - Extend a model: extending.md
  - The models:
      - Which model to quote: which-model.md
      - The assessment: assessment.md
      - The assessment's results: assessment-results.md
      - The working group's method: captool.md
      - Consumption by cod: consumption.md
      - Recruitment, cohorts and yield: stock.md
      - Maturation: maturation.md
      - Migration and predation: predation.md
      - Cod, capelin and herring: multispecies.md
      - Harvest strategies: strategy.md
      - Movement: movement.md
  - Reference:
      - Glossary: glossary.md
      - Commands: usage.md
      - Python: api.md
      - Tidy tables: tables.md
      - Data sources: data-sources.md
      - Default priors: priors.md
      - Inference: inference.md
      - Benchmarks: benchmarks.md
      - Development: development.md
