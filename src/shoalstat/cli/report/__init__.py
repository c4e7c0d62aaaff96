"""The self-contained HTML page that each command writes with ``--report``."""
