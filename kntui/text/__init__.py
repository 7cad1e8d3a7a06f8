"""Styled lines, numbers and colours: what every drawing is made of."""
