"""The parts list and the shared data entries, as rows of text and as spreadsheets."""
