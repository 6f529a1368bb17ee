"""The p-value of a single sample, from draws of a null law or from a bound on its tail."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from sparsedep.api.shift import rotated_scores
from sparsedep.api.signs import flipped_scores
from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.counting import least_tie, resampled_pvalues
from sparsedep.calibration.permutation import permuted_scores
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import numerical_scores
from sparsedep.calibration.shortcuts import misfit
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

Progress = Callable[[int, int], None]
SMALLEST = 1e-300  # the least p-value reported: floats underflow near here, and 0 would be false
FUTILE = 0.05  # if the chance that any draw reaches the score is bounded by this, none is made
ENOUGH = 200  # draws that reach the score. They give a p-value with a standard error of 7% of it.


@dataclass(frozen=True)
class Draws:
    """Up to `total` null scores for one sample, which are drawn as `source` says."""

    procedure: Procedure
    sample: Sample
    source: PvalueSource
    total: int
    workers: int = 1
    progress: Progress | None = None

    def pvalue(self, score: float, shortcuts: bool) -> tuple[float, PvalueSource, int | None]:
        """Give the p-value of `score`, its source, and the number of draws behind it.

        `shortcuts` allow stopping early at a large p-value, and a bound in place of a tiny one.
        """
        bound = self._bound(score) if shortcuts else 1.0
        if bound * self.total >= FUTILE:
            with closing(self._blocks()) as blocks:
                pvalue, used = sequential_pvalue(score, blocks, shortcuts)
            # The lesser of the two would not be valid: the bound only refines the lowest step.
            if not bound < pvalue <= 1 / (1 + used):
                return pvalue, self.source, used
        return bound, PvalueSource.BOUND, None

    def _bound(self, score: float) -> float:
        """Bound the p-value over permutations, or give 1 if no such bound applies."""
        test = self.procedure
        if (
            not test.file.tail_bound
            or not test.traits.is_rank_test
            or self.source in (PvalueSource.SHIFT, PvalueSource.SIGNS)
            or misfit(test)
        ):
            return 1.0
        sides = 2 if test.alternative == "two-sided" else 1
        return max(sides * float(test.file.tail_bound(score, self.sample.n)), SMALLEST)

    def _blocks(self) -> Generator[Floats, None, None]:
        # Blocks depend on n alone and have their own streams, so threads do not change the result.
        n, numerical = self.sample.n, self.source is PvalueSource.NUMERICAL
        size = 500 if numerical else int(np.clip(10**7 // n, 1, 1000))
        total = min(self.total, n - 1) if self.source is PvalueSource.SHIFT else self.total
        starts = range(0, total, size)
        sizes = [min(size, total - start) for start in starts]
        # Threads run ahead of a stop, which costs more than they save on a numerical law.
        alone = self.workers == 1 or numerical
        pool, done = ThreadPoolExecutor(self.workers), 0
        try:
            for block in (map if alone else pool.map)(self._block, starts, sizes):
                done += block.size
                if self.progress:
                    self.progress(done, total)
                yield block
        finally:
            pool.shutdown(cancel_futures=True)

    def _block(self, start: int, size: int) -> Floats:
        rng = stream(self.sample.tie_seed, "permutations", start)
        if self.source is PvalueSource.NUMERICAL:
            return numerical_scores(self.procedure, self.sample.n, size, rng)
        if self.source is PvalueSource.SHIFT:
            return rotated_scores(self.procedure, self.sample, start, size)
        resample = flipped_scores if self.source is PvalueSource.SIGNS else permuted_scores
        return resample(self.procedure, self.sample, size, rng)


def sequential_pvalue(observed: float, blocks: Iterable[Floats], stop: bool) -> tuple[float, int]:
    """Give one score's p-value from blocks of null scores, and the number of draws used.

    With `stop`, drawing ends once ENOUGH draws have reached the score. If that took L draws, the
    p-value is ENOUGH/L, which is valid (Besag and Clifford).
    """
    score, drawn, count, reached = np.array([observed]), [], 0, 0
    for block in blocks:
        places = np.flatnonzero(block >= least_tie(score, block))
        if stop and reached + places.size >= ENOUGH:
            count += int(places[ENOUGH - reached - 1]) + 1
            return ENOUGH / count, count
        drawn.append(block)
        count, reached = count + block.size, reached + places.size
    return float(resampled_pvalues(score, np.concatenate(drawn))[0]), count
