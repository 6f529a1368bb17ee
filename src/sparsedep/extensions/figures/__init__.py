"""One file for each further `kind` of figure. Each defines draw(results)."""
