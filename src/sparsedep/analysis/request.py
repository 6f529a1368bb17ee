"""What to test. This module imports nothing heavy, so the command's help can show its defaults."""

from collections.abc import Sequence
from dataclasses import dataclass

from sparsedep.analysis.readers.selection import Selection
from sparsedep.api.choices import NULLS, check_methods
from sparsedep.plugins import catalog

DEFAULT_METHODS = ("adaptive_rank", "hc_rank", "spearman", "omnibus")
RESAMPLES = 9999  # at most, where the data are resampled and no number is given
FDR = 0.05


@dataclass(frozen=True, kw_only=True)
class Request(Selection):
    """The data and the tests. The fields are the options of `sparsedep test`."""

    methods: tuple[str, ...] | None = None
    alternative: str = "greater"
    tail: str = "both"
    null: str = "permutation"
    resamples: int | None = None
    seed: int = 0
    epsilon: float | None = None
    rho: float | None = None
    fdr: float | None = None  # if given, the report counts the shared rows
    scores: str | Sequence[str] | None = None  # one kind for both columns, or one for each
    noise_correlation: float | str | None = None  # a number, or "fit", which is the default
    noise_width: float | str | Sequence[float | str] | None = None  # 1 by default

    def __post_init__(self) -> None:
        """Refuse a faulty request before any file is read."""
        super().__post_init__()
        known = {"alternative": catalog.ALTERNATIVES, "tail": catalog.TAILS, "null": NULLS}
        for option, choices in known.items():
            if (value := getattr(self, option)) not in choices:
                raise ValueError(f"unknown {option} {value!r}; choose from {', '.join(choices)}")
        if self.fdr is not None and not 0 < self.fdr < 1:
            raise ValueError(f"--fdr must be between 0 and 1, not {self.fdr}")
        if self.resamples is not None and self.resamples < 1:
            raise ValueError(f"--resamples must be at least 1, not {self.resamples}")
        if self.seed < 0:
            raise ValueError(f"--seed must not be negative, not {self.seed}")
        object.__setattr__(self, "scores", self.score_kinds)
        self._check_methods()
        self._check_scores()
        if self.universe:
            self._check_tests_suit_lists()

    @property
    def score_kinds(self) -> tuple[str, str] | None:
        """The kind of score in x and in y, if they were declared."""
        if self.scores is None:
            return None
        from sparsedep.api.scores import checked_kinds

        return checked_kinds(self.scores)

    def _check_scores(self) -> None:
        if self.sign and not self.scores:
            raise ValueError("--sign gives signs to scores, so add --scores p, log10p or z")
        if self.noise_correlation is None and self.noise_width is None:
            return
        from sparsedep.api.scores import checked_noise

        checked_noise(self.noise_correlation, self.noise_width, declared=bool(self.scores))
        if self.universe:
            raise ValueError(
                "--noise-correlation and --noise-width need the scores of all the rows tested; "
                "with --universe, rows are named from their ranks"
            )

    def _check_tests_suit_lists(self) -> None:
        for name in self.methods or ():
            if not catalog.traits(name).is_rank_test:
                raise ValueError(
                    f"{name} needs every row's values, which the rows that --universe adds do not "
                    "have; use a rank test"
                )
        if self.null == "shift":
            raise ValueError(
                "--null shift needs every row's place in the file, which the rows that --universe "
                "adds do not have"
            )

    def _check_methods(self) -> None:
        if self.methods is not None and not self.methods:
            raise ValueError("the list of methods is empty")
        check_methods(list(self.methods or DEFAULT_METHODS))
        oracles = [name for name in self.methods or () if catalog.traits(name).oracle]
        if oracles and (self.epsilon is None or self.rho is None):
            raise ValueError(f"{oracles[0]} needs --epsilon and --rho")
        if not oracles and (self.epsilon is not None or self.rho is not None):
            takers = ", ".join(name for name in catalog.names() if catalog.traits(name).oracle)
            raise ValueError(f"--epsilon and --rho are only for the methods {takers}")
