"""Driver sets: small sets of sites on which the coupling is enough to make A and B equal."""
