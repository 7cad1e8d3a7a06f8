"""The study `drivers`: the few sites through which A can lead B."""
