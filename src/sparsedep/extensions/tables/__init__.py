"""One file for each further `kind` of table. Each defines build(results)."""
