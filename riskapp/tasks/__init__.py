"""The work behind the commands, with no printing, so that the Python API gives the same answers."""
