"""Our research beyond the paper. The study loads these files by name, and only when asked."""
