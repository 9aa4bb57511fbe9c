"""Growing a community from a few of its members. Only the names are here, as they load without NumPy."""

# The scores by which a grower can choose its next member.
GROWERS = ("binomial", "neighbor-count", "juxtaposition-count", "neighbor-ratio", "juxtaposition-ratio")

# A grower's name selects the published method with that score; `published` is the paper's choice, binomial.
METHODS = ("default", "pagerank", "published", *GROWERS)


def grower_of(method: str) -> str:
    return method if method in GROWERS else "binomial"
