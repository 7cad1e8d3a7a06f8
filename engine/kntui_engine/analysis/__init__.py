"""What is worked out about a network: its attractors, driver sets, critical point and statistics."""
