"""The scientific core of kntui: networks, kernels, theories, ensembles and fits. The package is internal."""
