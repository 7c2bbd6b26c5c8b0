"""From a prepared model to results: probability, cut sets, importance and uncertainty."""
