"""Decision diagrams: exact Boolean analysis that knows nothing of names, data or projects."""
