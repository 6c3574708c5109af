"""From a file's bytes to a plant: `formats` gives grids of cells, and the rest interprets them."""
