"""The search for the critical coupling q_c and the critical exponents, by simulation alone."""
