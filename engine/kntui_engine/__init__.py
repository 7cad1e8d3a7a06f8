"""The science: networks, kernels, annealed theory, ensembles and fits. Internal to kntui."""
