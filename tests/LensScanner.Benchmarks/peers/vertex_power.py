"""Monte Carlo trials of back vertex power in numpy, with the 95.45 % interval. Arguments: trials, then value and u of r1, r2, t, n."""
import json
import statistics
import sys
import time

import numpy as np

trials = int(sys.argv[1])
values, uncertainties = np.array(sys.argv[2:], dtype=float).reshape(4, 2).T


def propagate():
    random = np.random.default_rng(1)
    r1, r2, t, n = (random.normal(value, u, trials) for value, u in zip(values, uncertainties))
    power = 1000 * (n - 1) * (n / (n * r1 - (n - 1) * t) - 1 / r2)
    low, high = np.quantile(power, [0.02275013, 0.97724987])
    return {"mean": power.mean(), "u": power.std(ddof=1), "low": low, "high": high}


def milliseconds():
    start = time.perf_counter()
    propagate()
    return 1000 * (time.perf_counter() - start)


result = propagate()
print(json.dumps({**result, "ms": statistics.median(milliseconds() for _ in range(15)), "version": np.__version__}))
