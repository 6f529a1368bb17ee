"""From a user's file to its columns. No joins and no statistics here."""
