"""What the chapters use to show results, and the code that turns them into a site or notebooks."""

from shoalstat.book.display import ledger_table, quote, say, start, table

__all__ = ["ledger_table", "quote", "say", "start", "table"]
