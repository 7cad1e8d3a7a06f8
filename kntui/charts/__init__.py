"""Charts as data, and their drawing in the terminal."""
