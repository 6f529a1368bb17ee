"""The public functions, and the checks on what users pass to them."""
