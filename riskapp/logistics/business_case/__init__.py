"""What a servicer earns from its geostationary clients, and the failure rate that it can bear."""
