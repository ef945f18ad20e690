"""Saved models: the file, the types of format 1, and how their values are written."""
