"""Fits a sphere to a table of h and b with ODRPACK, for d = 100, u(h) = 0.001 and u(b) = 0.1.

Usage: sphere.py FILE [--time]. With --time, it also gives the median time of one fit.
"""
import json
import statistics
import sys
import time

import numpy as np
import scipy
from scipy import odr

DISTANCE, U_H, U_B = 100.0, 0.001, 0.1


def spot(beta: np.ndarray, h: np.ndarray) -> np.ndarray:
    sine = h / beta[0]
    cosine = np.sqrt(1 - sine * sine)
    return h + 2 * sine * cosine / (1 - 2 * sine * sine) * (DISTANCE + beta[0] * (1 - cosine))


def fit(h: np.ndarray, b: np.ndarray) -> odr.Output:
    start = h[-1] / np.sin(np.arctan((b[-1] - h[-1]) / DISTANCE) / 2)
    return odr.ODR(odr.RealData(h, b, sx=U_H, sy=U_B), odr.Model(spot), beta0=[start]).run()


def median_milliseconds(h: np.ndarray, b: np.ndarray) -> float:
    times: list[float] = []
    while sum(times) < 2 or len(times) < 9:
        began = time.perf_counter()
        fit(h, b)
        times.append(time.perf_counter() - began)
    return 1000 * statistics.median(times)


offsets, spots = np.ascontiguousarray(np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True))
result = fit(offsets, spots)
print(json.dumps({
    "radius": result.beta[0],
    "u": float(np.sqrt(result.cov_beta[0, 0])),
    "ms": median_milliseconds(offsets, spots) if "--time" in sys.argv else None,
    "version": scipy.__version__,
}))
