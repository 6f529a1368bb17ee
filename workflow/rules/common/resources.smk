# The memory and the time that a job asks of a cluster.

from sparsedep.study.arguments import span


def megabytes(pairs):
    return 500 + 150 * int(pairs) // 10**6


def minutes(pairs):
    """This is generous: 0.2 µs a pair is several times what the slowest built-in test takes."""
    return 10 + round(2e-7 * pairs / 60)


def sample_megabytes(wildcards):
    return megabytes(wildcards.n)


def batch_minutes(wildcards):
    return minutes(int(wildcards.n) * len(span(wildcards.batch)))


def panel_minutes(wildcards):
    passes = sum((1 + (p.permutations or 0)) * len(p.cells.values) for p in panels(wildcards))
    return minutes(int(wildcards.n) * len(span(wildcards.batch)) * passes)


def null_minutes(wildcards):
    """A draw that needs no sample is counted as one of 10,000 pairs."""
    law = null_law(wildcards)
    one_sided_sum = law.centred and law.alternative != "two-sided"
    pairs = 10**4 if law.source == "numerical" or one_sided_sum else law.n
    return minutes(pairs * len(span(wildcards.draws)) * len(law.cells.values))
