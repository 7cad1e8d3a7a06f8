"""The predictions of the annealed models, which need no simulation."""
