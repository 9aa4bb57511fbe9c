import re

from tests.support import invented
from tests.support.loaded import learned_from
from tests.support.news import record


def test_no_two_invented_people_are_taken_for_one():
    """The fault suite compares the graph with the stories' own pairs, however many stories it has needed."""
    stories = map(invented.story, range(300))
    records = [record(each.id, re.sub(r"[A-Z]\w+ [A-Z]\w+", r"[\g<0>]", each.text)) for each in stories]
    assert len({name for each in records for name in each.names}) > 70
    assert learned_from(records).aliases == {}
