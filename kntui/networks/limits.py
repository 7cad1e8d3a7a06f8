"""The limits on a network. The largest published models have 1076 sites, 4 MB of text and brackets 10,192 deep."""

FILE_BYTES = 32 * 2**20
SITES_IN_A_FILE = 100_000
NESTING = 100_000
NAME_LENGTH = 200
SITES = 10**7
TABLE_INPUTS = 24
"""The largest in-degree for which `Network.tables` builds a truth table from a site's rule."""
BOOLNET_NESTING = 200
"""The deepest brackets in a written .bnet file. BoolNet's parser is recursive, and can exhaust R's stack at 300."""
