"""Run the command line as ``python -m shoalstat``."""

from shoalstat.cli import main

if __name__ == "__main__":
    main(prog_name="shoalstat")
