"""The steps that each command takes, from the file to its results and the Python for them."""
