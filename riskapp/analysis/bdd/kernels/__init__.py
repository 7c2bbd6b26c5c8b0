"""The inner loops, over flat arrays. Each runs as plain Python or as machine code."""
