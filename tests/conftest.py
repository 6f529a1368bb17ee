import gc

from hypothesis import settings

# Seeded and without a deadline: a first call compiles its kernels.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# Sweeping for garbage at Python's usual rate takes a fifteenth of the tests' time.
gc.set_threshold(200_000)


def pytest_collection_modifyitems(items):
    """The folders with the slowest files go first, so that parallel workers end together."""
    items.sort(key=lambda item: {"workflow": 0, "paper": 1}.get(item.path.parent.name, 2))


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time, and parallel workers must agree on each test's name."""
    return argname if isinstance(val, bytes) else None
