from hypothesis import settings

# Seeded and without a deadline: a first call compiles its kernels.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
