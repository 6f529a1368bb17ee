# What the jobs import, for `snakemake --use-conda`. The versions are those of requirements.txt.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - backports-zstd==1.9.0
      - fonttools==4.69.1
      - jsonschema==4.26.0
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - pyarrow==26.0.1
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - seaborn==0.13.2
