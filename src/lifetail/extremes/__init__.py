"""The extreme-value index of a sample, and tests of whether extreme-value laws suit it."""

from lifetail.extremes.condition import ConditionTest, condition_test
from lifetail.extremes.index import TailIndex, tail_index
from lifetail.extremes.laio import GumbelTest, gumbel_test

__all__ = ["ConditionTest", "GumbelTest", "TailIndex", "condition_test", "gumbel_test", "tail_index"]
