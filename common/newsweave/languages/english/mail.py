"""What people and their mail programs write around a message.

The labels that programs put on a quotation are also given in the commonest other languages, as English mail
is often answered from a program that is set to one of them.
"""

import re

from newsweave.languages import vocabulary

NO_SUBJECT = "(no subject)"
# The lines that a record gets for a message's correspondents.
SENT = "{sender} wrote on {time} to {recipient}{others}."
OTHERS = " (one of {count} recipients)"
SENT_PERSONALLY = "{sender} wrote on {time} to {recipient} personally."
SENT_TO_NOBODY = "{sender} wrote on {time}."
SENT_BY_NOBODY = "A message went on {time} to {recipient}."

REPLY_SUBJECT = re.compile(r"\s*(?:\[[^\]]{1,40}\]\s*)?(?:re|aw|sv|antw|odp)(?:\[\d+\])?\s?:", re.I)
FORWARD_SUBJECT = re.compile(r"\s*(?:\[[^\]]{1,40}\]\s*)?(?:fwd?|wg|tr|rv|vs|enc|doorst)\s?:", re.I)
FORWARD_MARK = re.compile(
    r"-{2,}\s*(?:forwarded (?:by|message)|weitergeleitete nachricht|message transféré|mensaje reenviado)"
    r"|begin forwarded message:",
    re.I,
)
ORIGINAL_MARK = re.compile(
    r"-{2,}\s*(?:original message|reply message|ursprüngliche nachricht|message d['’]origine"
    r"|mensaje original)\s*-{2,}",
    re.I,
)
_WROTE = "(?:wrote|writes|schrieb|a écrit|escribió|ha scritto|schreef|escreveu)"
# "On Monday 5 March, Ada Vance <ada@example.org> wrote:"
ATTRIBUTION = re.compile(
    r"(?=.*[\d@]|On \w+day,)(?:(?:On|At|In a message|Am|Le|El|Il|Op|Em|---) .*|[^.!?]{0,80}\S@\S+ )"
    rf"\b{_WROTE}\b[^:]{{0,120}}:"
)
# "Ada Vance wrote:" is known for one only by the marks on the lines below it.
SHORT_ATTRIBUTION = re.compile(rf"(?:.{{1,80}} {_WROTE}|Quoting .{{1,120}}) ?:")
# The fields of a quoted header, each under its English name.
FIELDS = {
    label: field
    for field, labels in {
        "from": "from,von,de,da,van,sent by",
        "to": "to,an,à,para,a,aan",
        "cc": "cc,bcc,kopie",
        "date": "date,sent,gesendet,datum,envoyé,enviado,enviado el,fecha,inviato,verzonden",
        "subject": "subject,betreff,objet,asunto,oggetto,onderwerp",
        "": "reply-to,importance,sensitivity,attachments,return-path,received,message-id,mime-version,"
        "content-type,content-transfer-encoding,in-reply-to,references,full-name,organization",
    }.items()
    for label in labels.split(",")
}

SIGN_OFF = re.compile(
    r"(?:(?:with )?(?:best|kind(?:est)?|warm(?:est)?|many|very truly|all the) )?"
    r"(?:regards|wishes|thanks|thank you|best|cheers|sincerely|yours(?: \w+)?|rgds|respectfully)\W*",
    re.I,
)
SENT_FROM_DEVICE = re.compile(
    r"sent (?:from my|with|via|using|from \w+ (?:for|mail))(?: \S++){0,6}|get \w+ for (?:iOS|Android)", re.I
)
# A disclaimer speaks of the message itself, and to a reader who may be a stranger, in several of these words.
THIS_MESSAGE = re.compile(
    r"\bthis (?:\w+ )?(?:e-?mail|message|communication|transmission)|^\W*(?:\w+ )?(?:notice|disclaimer)\b",
    re.I,
)
TO_A_STRANGER = re.compile(r"intended|addressee|recipient|in error|by mistake|virus|unauthori[sz]ed", re.I)
DISCLAIMING = re.compile(
    r"intended (?:recipient|only|solely|for the|exclusively)|addressee|confidential|privileged|in error"
    r"|by mistake|prohibited|unauthori[sz]ed|notify|delete|destroy|virus|liability|disseminat|disclos",
    re.I,
)
FOOTER = re.compile(
    r"(?:^\W*|[^\w\s] )(?:to )?unsubscribe\b|\b(?:click|here|you)\b.{0,40}\bunsubscribe\b|unsubscribe\W*$"
    r"|(?:e-?mail|message) (?:originated|came|was sent) from (?:outside|an external)"
    r"|you(?: are|['’]re)? receiv(?:ed|ing) this (?:e-?mail|message|newsletter|because)"
    r"|view (?:this e-?mail |it )?in (?:your |a )?(?:web )?browser"
    r"|(?:manage|update) your (?:\w+ )?preferences|consider the environment before printing",
    re.I,
)
# A mailbox with one of these in its name belongs to a body, not a person.
BODIES = vocabulary(
    """admin administrator alerts all announcements board center centre committee communications council
    department desk everyone group helpdesk institute list management members news newsletter notifications
    office relations resources sales service services staff support team university"""
)
# Words of a name that stay in lower case.
PARTICLES = vocabulary("al bin da de del della den der di du la le ter van von y")
DEGREES = vocabulary("phd md esq cfa cpa mba jd")
