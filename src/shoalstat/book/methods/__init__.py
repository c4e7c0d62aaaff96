"""The synthetic survey, figures and experiments of the methods chapters."""

from shoalstat.book.methods.packages import conventions
from shoalstat.book.methods.sea import Sea
from shoalstat.book.methods.survey import fit_model, synthetic_survey

__all__ = ["Sea", "conventions", "fit_model", "synthetic_survey"]
