"""The styled lines, formatted numbers and colours from which every drawing is made."""
