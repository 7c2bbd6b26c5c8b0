"""The mission's timeline, as a tab of the Fault trees workspace."""
