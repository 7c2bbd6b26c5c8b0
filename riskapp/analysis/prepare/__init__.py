"""One top event as it is really analysed. Results, checks and hand-offs all start here."""
