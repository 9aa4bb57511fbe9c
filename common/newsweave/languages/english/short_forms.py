"""The words that decide whether a short name can stand for a longer one."""

from newsweave.languages import vocabulary

# Alone, these name nobody unless the article has said which one it means.
COMMON_NOUNS = vocabulary(
    """academy administration agency association authority bank board bureau center centre chamber city club
    co college commission committee company congressional corp corporation council county court department
    exchange federation foundation fund government group holdings hospital inc industries institute
    international ltd ministry office organisation organization party plc school service society state the
    union university"""
)
# These turn a name into that of another body: the Senate is not the Senate Finance Committee.
OFFSHOOTS = vocabulary(
    """academy administration arena association bureau campaign caucus center centre commission
    committee council department division foundation fund institute library local museum office regents
    school stadium studios subcommittee syndicate trustees union
    africa america asia australia canada china europe india japan uk usa"""
)
# Bodies that go by one word even beside a longer name that contains it, such as the White House.
CHAMBERS = vocabulary("house senate congress parliament")
# What follows these in a name is no short form of it: Norland is not the Bank of Norland.
BEFORE_ANOTHER_NAME = vocabulary("of for and radio")
# Tagged as a person, but no person in the news.
NOT_PEOPLE = {("god",)}
