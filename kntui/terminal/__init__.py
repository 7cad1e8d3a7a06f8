"""The output to the terminal: writing only the changed cells, flow control, and restoring the terminal on exit."""
