"""One file for each `kind` of table in the config. Each defines build(results)."""
