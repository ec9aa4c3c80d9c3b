"""The checks of interop.py, a module for each family of formats."""
