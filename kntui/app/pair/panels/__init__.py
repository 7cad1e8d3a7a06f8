"""The panels of the pair's screen. They need numpy, so they are imported after the first frame."""
