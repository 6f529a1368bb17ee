"""One file for each test. docs/extending.md says what a file holds."""
