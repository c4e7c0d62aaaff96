"""What every result has in common: a table form, and a readable display in a notebook."""

from abc import ABC, abstractmethod
from html import escape

import pandas as pd


class Result(ABC):
    """Base of the frozen dataclasses that methods return."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the result as a table."""

    def _headline(self) -> str:
        return type(self).__name__

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(max_rows=12, index=False, float_format="{:.4g}".format)
        return f"<p>{escape(self._headline())}</p>{table}"
