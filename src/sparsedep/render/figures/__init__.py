"""One file for each `kind` of figure in the config. Each defines draw(results)."""
