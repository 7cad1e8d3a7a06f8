"""What all results share: their form as plain data, and the base classes of their presenters and cursors."""
