"""One given network: its named sites and their rules, as formulas or as truth tables."""
