"""The inner loops of the dynamic gates. `machine_code.kernel` says how they are written."""
