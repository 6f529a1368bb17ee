"""One file for each test. docs/own-study.md says what a file holds."""
