"""Phased missions: each phase has its own gate of loss, and failures persist between phases."""
