"""From a top event, static or dynamic, to everything that is reported about it."""
