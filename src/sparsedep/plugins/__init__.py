"""Finding, reading and digesting the file of a test or a model."""
