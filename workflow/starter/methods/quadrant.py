def statistic(sample, cut=1):
    """The rows that are large in both columns. Large values must speak for dependence."""
    return ((sample.x > cut) & (sample.y > cut)).sum()
