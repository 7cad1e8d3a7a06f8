"""Reading text files in any common encoding, and writing files atomically."""
