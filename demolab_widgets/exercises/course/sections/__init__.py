"""Each lesson's `EXPERIMENTS` and `CHECKS`, with one of each for a section of its notebook."""
