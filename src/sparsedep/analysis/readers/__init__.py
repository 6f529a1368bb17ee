"""From a user's files to two columns of numbers. No statistics here."""
