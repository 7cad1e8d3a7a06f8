"""Running the model: one watched pair, or an ensemble of many pairs."""
