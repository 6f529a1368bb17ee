"""The search behind the adaptive tests' priors, on sizes and streams that no figure uses."""
