"""Compiles the engine's inner loops (its kernels), keeps their machine code, and runs it."""
