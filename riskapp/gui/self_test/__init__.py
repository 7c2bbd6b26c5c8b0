"""Proves that an installation is whole, by doing one of each thing that Riskapp can do."""
