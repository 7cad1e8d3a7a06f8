"""The named sites of a given network and their rules, as formulas or as truth tables."""
