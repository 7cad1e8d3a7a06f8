"""The network model, which predicts the distance in one particular network, site by site."""
