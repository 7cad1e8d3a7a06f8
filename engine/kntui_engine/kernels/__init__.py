"""The compiled code that steps networks, and the arrays that it works on."""
