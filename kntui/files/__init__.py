"""Reading text as editors save it, and writing a file whole or not at all."""
