"""This benchmark counts how often `critical` is right in four known cases, and takes about 20 minutes on two cores.

python -m tests.benchmarks.critical [SEEDS]
"""

import sys

import kntui

MEAN_FIELD = {"delta": 1, "beta": 1}
DIRECTED_PERCOLATION = {"delta": 0.159464, "beta": 0.276486}
CASES = [
    ({"k": 3}, {"q_c": 1 / 3, **MEAN_FIELD}),
    ({"rule": 22, "theta": 1}, {"q_c": 0.594173, **MEAN_FIELD}),
    ({"rule": 22, "theta": 0}, DIRECTED_PERCOLATION),
    ({"rule": 18, "theta": 0}, DIRECTED_PERCOLATION),
]


def main(seeds):
    for model, exact in CASES:
        rows = [next(kntui.critical(**model, seed=seed).rows()) for seed in range(1, seeds + 1)]
        found = [row for row in rows if row["status"] == "found"]
        print(f"{model}: {len(found)} of {len(rows)} found")
        for name, value in exact.items():
            misses = [abs(row[name] - value) / row[f"{name}_error"] for row in found if row[name] is not None]
            within = [sum(miss <= errors for miss in misses) for errors in (1, 2, 3)]
            print(f"  {name}: of {len(misses)}, within one, two and three errors: {within}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
