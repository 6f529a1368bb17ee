"""The search behind the adaptive tests' priors, on sizes, β and streams that no figure uses."""
