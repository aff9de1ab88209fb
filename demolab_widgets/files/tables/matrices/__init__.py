"""Reading projection matrices: `grids.py` reads each layout, and `assembly.py` makes the models."""
