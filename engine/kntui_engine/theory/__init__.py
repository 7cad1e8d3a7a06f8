"""What the annealed models predict, with no simulation."""
