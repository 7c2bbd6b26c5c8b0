"""Markov chains and simulation for clusters of dynamic gates. They know nothing of a project."""
