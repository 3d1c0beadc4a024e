"""The ground that every stage shares: errors, messages, the disk, times, units and formulas."""
