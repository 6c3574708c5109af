"""Exact methods that scale: column generation, searches and cuts, on arrays of indices."""
