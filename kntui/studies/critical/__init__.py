"""The study `critical`: the critical coupling and its exponents."""
