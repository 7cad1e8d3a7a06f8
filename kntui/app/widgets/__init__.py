"""The parts of the screens. A widget draws what it is given."""
