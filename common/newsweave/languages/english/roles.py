"""How the news says who someone is: "finance minister Ada Vance", "Ada Vance, the head of Kestrel,"."""

import re

from newsweave.languages import vocabulary

PEOPLE = vocabulary(
    """activist actor actress administrator adviser advisor aide ambassador analyst anchor archbishop
    architect artist astronaut astronomer athlete attorney author ayatollah banker billionaire biologist
    bishop boss businessman businesswoman campaigner candidate captain cardinal cardiologist cellist ceo cfo
    chair chairman chairwoman champion chancellor chef chemist chief co-chair co-founder coach columnist
    comedian commander commentator commissioner composer conductor congressman congresswoman consultant coo
    correspondent councillor counsel counselor cricketer defender detective dictator diplomat director doctor
    economist editor engineer entrepreneur envoy epidemiologist executive farmer fellow filmmaker footballer
    founder general geologist goalkeeper golfer governor guitarist head historian host immunologist inspector
    investigator investor journalist judge justice king lady lawmaker lawyer leader lecturer librarian
    lobbyist manager mathematician mayor meteorologist midfielder minister musician negotiator nominee
    novelist nurse officer oncologist owner painter partner pastor pediatrician photographer physician
    physicist pianist playwright poet pollster pope premier president priest prince princess producer
    professor prosecutor psychiatrist psychologist quarterback queen rabbi rapper reporter representative
    researcher scientist sculptor secretary senator sheriff singer sociologist speaker spokesman spokesperson
    spokeswoman sprinter spy strategist striker surgeon teacher treasurer violinist virologist whip winger
    writer"""
)
ORGANISATIONS = vocabulary(
    """agency airline automaker bank broadcaster brokerage carmaker carrier chain charity chipmaker company
    conglomerate consultancy developer drugmaker firm fund giant group insurer lender maker manufacturer miner
    network newspaper nonprofit operator organisation organization producer provider publisher regulator
    retailer startup supplier tank union utility watchdog"""
)
# Those whom the news asks about other people's affairs.
COMMENTATORS = re.compile(r"\b(?:analyst|economist|(?:investment|market|portfolio) (?:manager|strategist))\b")
# Alone, these say too little.
VAGUE = vocabulary("company firm giant group head maker organisation organization partner provider tank")
ABBREVIATED = {
    "Sen.": "Senator",
    "Rep.": "Representative",
    "Gov.": "Governor",
    "Gen.": "General",
    "Prof.": "Professor",
}
# Lower-case words that may be part of a role before a name. Any capitalised word may.
QUALIFIERS = PEOPLE | vocabulary(
    """acting assistant associate campaign chief communications crown defence defense deputy economic
    energy federal finance financial first foreign former fund health interim interior investment
    law legal majority managing market minority national oil opposition personal policy political press prime
    private-equity research security senior social special tech technology think trade vice"""
)
# What an office is "of" or "at", between the office and the name: "Secretary of State Ada Vance".
PORTFOLIO = re.compile(r" of (?:staff|state|(?:[A-Z][\w-]+ ){0,2}[A-Z][\w-]+)$")
APPOSITION = re.compile(
    r""",\ (?:who\ is\ )?(?:(?:an?|the)\ )?(?P<role>(?:[\w.&’'-]+\ ){0,5}?[\w-]+)
    (?P<of>\ (?:of|at|for)\ (?:the\ )?(?:[A-Z][\w.&’'-]*\ (?:(?:of|for|and|&)\ )?){0,5}[A-Z][\w&’'-]*)?
    (?=[,.;]|\ (?:who|that|which|in|based|with|and)\b)""",
    re.VERBOSE,
)
# No role has these among its own words.
NOT_IN_ROLES = vocabulary(
    """a an the and or but his her their its our your my whose who which that this these those is was are were
    has had have said says told to of in on at by for with from as when while if after before another other
    one then also now both"""
)
FORMER = vocabulary("former late")
