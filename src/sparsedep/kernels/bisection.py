"""Draws of higher criticism under the null, in some hundred steps at any n.

The statistic is the maximum of (i − n u_i)/√(n u_i(1 − u_i)) over n sorted uniforms u_i, and few of
them need be drawn. The points in a stretch of [0, 1] are known only by their number, until the
middle one is drawn from a Beta law, which splits the stretch in two. A stretch is dropped once the
Dvoretzky–Kiefer–Wolfowitz inequality gives it a chance below exp(−UNLIKELY) of holding the maximum.
"""

import math

import numpy as np
from numpy.random import Generator

from sparsedep.kernels.close_ranks import within
from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats

UNLIKELY = 14.0


@kernel
def largest_scores(u: Floats, below: Floats, n: int, ranked: bool, rng: Generator) -> Floats:
    """Draw the maximum once for each row of `u`, given how many points lie below its values.

    Each row of `u` increases, and `below` says how many of the n points are at most each value.
    With `ranked`, each point moves up to the next value of u(t) = P₀(|R − S| ≤ t), because
    differences of ranks are whole numbers.
    """
    out = np.empty(u.shape[0])
    for row in range(out.size):
        best = -np.inf
        stretches = [(0.0, 0.0, u[row, 0], below[row, 0])]
        for j in range(u.shape[1]):
            if u[row, j] < 1:
                best = max(best, _score(below[row, j], u[row, j], n))
            if j:
                stretches.append((u[row, j - 1], below[row, j - 1], u[row, j], below[row, j]))
        done = 0
        while done < len(stretches):  # the widest first, which soon raises the bar
            start, before, end, through = stretches[done]
            done += 1
            points = through - before
            room = min(_room(best, before, start, n), _room(best, through, end, n))
            if points == 0 or (room > 0 and 2 * room**2 > UNLIKELY * points):
                continue
            k = (points + 1) // 2
            point = start + (end - start) * rng.beta(k, points + 1 - k)
            best = max(best, _score(before + k, _rounded_up(point, n) if ranked else point, n))
            stretches.append((start, before, point, before + k - 1))
            stretches.append((point, before + k, end, through))
        out[row] = best
    return out


@kernel
def _score(count: float, u: float, n: int) -> float:
    return (count - n * u) / math.sqrt(n * u * (1 - u))


@kernel
def _room(score: float, count: float, u: float, n: int) -> float:
    """Return how many points, beyond the `count` at or below u, it would take to reach `score`."""
    return n * u + score * math.sqrt(n * u * (1 - u)) - count


@kernel
def _rounded_up(u: float, n: int) -> float:
    # The root of u(t) = u, in the form that keeps its digits when u is small.
    t = np.ceil(n * (n * u - 1) / (n - 0.5 + math.sqrt(n * (n * (1 - u)) + 0.25)))
    return within(t, n)
