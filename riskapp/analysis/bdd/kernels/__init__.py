"""The inner loops of the decision diagrams. `machine_code.kernel` says how they are written."""
