"""The kernels of one given network, which they run as a circuit of gates."""
