"""The fast pieces of the tests that are not in the paper."""
