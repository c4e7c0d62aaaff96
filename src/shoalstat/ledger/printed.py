"""The papers' printed numbers, read from ``data/published``."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pandas as pd

from shoalstat._checks import check_choice
from shoalstat._paths import project_root
from shoalstat.errors import InputError

_COLUMNS = ["id", "source", "quantity", "printed", "unit"]


@dataclass(frozen=True)
class Printed:
    """One number as a paper prints it.

    Examples
    --------
    >>> number = Printed("cv", "ices1991", "Appendix B", "relative error", "12.1", "%")
    >>> number.value, number.rounding
    (12.1, 0.05)
    """

    id: str
    paper: str
    source: str
    quantity: str
    text: str
    unit: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise InputError(
                f"{self.paper} {self.id}: give {self.text!r} as text, to keep its digits"
            )
        try:
            finite = Decimal(self.text).is_finite()
        except InvalidOperation:
            finite = False
        if not finite:
            raise InputError(f"{self.paper} {self.id}: {self.text!r} is not a bare number")

    @property
    def value(self) -> float:
        """The number itself."""
        return float(self.text)

    @property
    def rounding(self) -> float:
        """Half a unit in the last printed place. Write 2.3e3 for 2,300 given to two figures."""
        return float(Decimal("0.5").scaleb(int(Decimal(self.text).as_tuple().exponent)))


class Published(Mapping[str, Printed]):
    """Every printed number of one paper, by id."""

    def __init__(self, folder: Path) -> None:
        self._tables = {
            path.stem: pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")
            for path in sorted(folder.glob("*.csv"))
        }
        self._numbers: dict[str, Printed] = {}
        for name, table in self._tables.items():
            if missing := [column for column in _COLUMNS if column not in table]:
                raise InputError(f"{folder.name}/{name}.csv has no column {', '.join(missing)}")
            for key, *rest in table[_COLUMNS].itertuples(index=False):
                if key in self._numbers:
                    raise InputError(f"{folder.name}/{name}.csv repeats the id {key}")
                self._numbers[key] = Printed(key, folder.name, *rest)

    def __getitem__(self, key: str) -> Printed:
        return self._numbers[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def table(self, name: str) -> pd.DataFrame:
        """Return one file's rows as text, with the number itself added in the column ``value``."""
        check_choice(name, "table", self._tables)
        table = self._tables[name]
        return table.assign(value=table["printed"].astype(float))


@functools.cache
def published(paper: str) -> Published:
    """Return the printed numbers of the paper with this key, such as ``"simard1993"``."""
    root = project_root() / "data" / "published"
    check_choice(paper, "paper", sorted(path.name for path in root.iterdir() if path.is_dir()))
    return Published(root / paper)
