"""What reaches the terminal, and when: cell diffing, flow control, endings."""
