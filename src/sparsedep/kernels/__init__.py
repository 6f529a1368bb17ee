"""Fast pieces that the tests share. Each is tested against a plain version."""
