"""The lightest stock of spares for the parts list."""
