"""The parts list, and the failure rates that the FMECA and the fault trees take from it."""
