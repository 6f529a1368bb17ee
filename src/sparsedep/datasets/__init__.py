"""Run the tests on paired columns of a user's own files.

`analysis.analyse` is the way in; `report` and `plot` present what it returns.
"""
