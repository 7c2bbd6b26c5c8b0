"""From a prepared model with dynamic gates to its probability, cut sets and importance."""
