"""What people write above the columns of a table."""

from newsweave.languages import vocabulary

# Above a column of the nodes of a graph.
NODE_HEADINGS = vocabulary(
    """account actor affiliation author child club company employee employer entity firm first follower
    followee friend group institution item member node object org organisation organization parent partner
    person player receiver recipient second sender source subject target team user vertex"""
)
