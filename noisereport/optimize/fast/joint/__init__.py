"""Choosing controls, barriers, protectors and a crew together.

Dose is concave in intensity and a crew is a packing, so no one linear model holds both. A tree
search with bounds settles small plants, and a local search serves the rest.
"""
