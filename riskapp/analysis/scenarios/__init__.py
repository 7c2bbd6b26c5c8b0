"""Event trees, solved exactly: sequences, end states and the risk curve."""
