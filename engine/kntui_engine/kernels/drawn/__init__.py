"""The kernels of networks that are drawn at random: Kauffman networks and automata."""
