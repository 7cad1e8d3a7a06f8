"""The network model: a theory for one given network, site by site."""
