"""Sets Riskapp up from a checkout, and builds the standalone application."""
