"""The compiled code that steps networks, and the arrays that it works on.

The kernels compute the step that `dynamics.py` writes plainly: the evolution under the rules, the coupling, the noise.
A free step is the evolution alone. Time starts at minus the transient, and the steps that end at t <= 0 are free. The
Hamming distance of a pair is the number of sites at which A and B differ.

Four kernels compute this step, and each has a class that owns its arrays:
                    one pair                          many pairs, one in each bit ("lane")
    drawn network   `advance_pair`, `TablePair`       `advance_lanes`, `Lanes`
    given network   `advance_gate_pair`, `GatePair`   `advance_gate_lanes`, `GateLanes`

The folders `drawn` and `given` hold what only one kind of network needs.

The kernels often convert an index to `uint64`, because numba then leaves out its check for a negative index.
"""
