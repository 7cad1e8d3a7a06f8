"""The studies, each in a folder of its own, and the code that runs them."""
