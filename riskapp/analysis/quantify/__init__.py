"""What every quantification shares: options, results, events' values, ranks and cut-set lists."""
