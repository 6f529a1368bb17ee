"""One file for each model that is not in the paper."""
