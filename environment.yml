# conda env create -f environment.yml && conda activate sparsedep
# The packages come from requirements.txt, so that conda and make give the same versions.
name: sparsedep
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
