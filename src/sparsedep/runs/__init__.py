"""Saving the present results as a run, and comparing two runs. study/saved.py opens one."""
