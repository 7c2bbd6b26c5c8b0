"""What can start an accident, what happens next, and how it ends."""
