"""Figures, tables and verdicts, made from the power and p-value tables."""
