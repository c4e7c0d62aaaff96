"""Estimators of total abundance and its precision, all returning an `Estimate`."""

from shoalstat.abundance.estimate import Estimate

__all__ = ["Estimate"]
