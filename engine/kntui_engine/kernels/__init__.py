"""The compiled code that steps networks, and the arrays that it works on.

The kernels compute the step that `dynamics.py` writes plainly: the evolution under the rules, the coupling, the noise.
A free step is the evolution alone. Time starts at minus the transient, and the steps that end at t <= 0 are free. The
Hamming distance of a pair is the number of sites at which A and B differ.

Each stage is written once for one pair, in `pair_stages`, and once for lanes, which hold a pair in each bit, in
`lane_stages`. Three kernels put the stages together, and four classes own their arrays:
                    one pair                       lanes
    drawn network   `advance_pair`, `TablePair`    `advance_lanes`, `Lanes`
    given network   `advance_pair`, `GatePair`     `advance_gate_lanes`, `GateLanes`

The folders `drawn` and `given` hold what only one kind of network needs, which is above all how it applies its rules.

Kernels take their arrays in named tuples. numba compiles a separate kernel for an argument that is None, and leaves out
the code under `if argument is not None`. That works only for an argument of a function, not for a field of a tuple.

The kernels often convert an index to `uint64`, because numba then leaves out its check for a negative index.
"""
