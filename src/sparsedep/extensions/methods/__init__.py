"""One file for each test that is not in the paper."""
