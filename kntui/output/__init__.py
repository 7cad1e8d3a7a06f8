"""From a table to text and files."""
