import gzip
import unicodedata
from email.message import EmailMessage

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.files import Rejected, read_articles
from newsweave.files.mail.addresses import correspondents
from newsweave.intake.completion import complete
from newsweave.records import Correspondent
from tests.support import needs
from tests.support.damage import damaged
from tests.support.documents import docx, outline, read, zipped

ZOE, BO = Correspondent("Zoë Vance", "zoe@kestrel.example"), Correspondent("Bo Lind", "bo@tern.example")
WORDS = "Zoë’s café has a lease.\nFrom May it is ours."
EARLIER = "Marta Quill will sue Tobias Renner over the lease."


def message(text=WORDS, subject="The café", *, content=None, **headers):
    mail = EmailMessage()
    usual = {"From": '"Vance, Zoë" <Zoe@kestrel.example>', "To": "Bo Lind <bo@tern.example>"}
    for name, value in (usual | {"Subject": subject, "Date": "5 Mar 2024 01:00 +0100"} | headers).items():
        mail[name.replace("_", "-")] = value
    mail.set_content(text, **content or {})
    return mail


def mbox(*messages):
    envelope = b"From zoe@kestrel.example Tue Mar  5 00:00:00 2024\n"
    return b"".join(envelope + bytes(mail).replace(b"\nFrom ", b"\n>From ") + b"\n" for mail in messages)


def alternatives(plain):
    mail = message(plain)
    mail.add_alternative(
        f"<head><title>x</title></head><p>{WORDS.replace(chr(10), '<br>')}</p>", subtype="html"
    )
    return bytes(mail)


FORMS = {
    "8bit": bytes(message()),
    "base64": bytes(message(content={"cte": "base64"})),
    "quoted-printable": bytes(message(content={"cte": "quoted-printable", "charset": "windows-1252"})),
    "utf-16 text": bytes(message(content={"cte": "base64"})).replace(b'utf-8"', b'utf-16"'),
    "mislabelled": bytes(message(content={"charset": "cp1252"})).replace(b"cp1252", b"us-ascii"),
    "alternatives": alternatives(WORDS),
    "html alone": alternatives("See HTML."),
    "html with open tags": bytes(message("<div><font>" * 300 + WORDS.replace("\n", "<br>"))).replace(
        b"/plain", b"/html"
    ),
    "spaces after headers": bytes(message(content={"cte": "base64"})).replace(b"base64", b"base64 "),
    "cut from an mbox": mbox(message()).partition(b"\n")[2],
    "crlf": bytes(message()).replace(b"\n", b"\r\n"),
    "cr": bytes(message()).replace(b"\n", b"\r"),
    "saved as unicode": bytes(message()).decode().encode("utf-16"),
    "mbox": mbox(message()),
    "mbox with a mark": b"\xef\xbb\xbf" + mbox(message()).replace(b"\n", b"\r\n"),
    "mbox.gz": gzip.compress(mbox(message())),
    "zipped Maildir": zipped({"mail/.Sent/cur/1.host:2,S": bytes(message())}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_message_is_the_same_in_every_form(form):
    [article] = read(FORMS[form])
    assert (article.title, article.text, article.published) == ("The café", WORDS, 1709596800)
    assert (article.sender, article.recipients, article.source) == (ZOE, (BO,), "kestrel.example")


def test_a_message_of_apple_mail():
    content = bytes(message())
    assert outline(read(b"%d    \n%s<plist></plist>" % (len(content), content), "1.emlx")) == [WORDS]


def test_a_maildir_gives_its_messages_and_those_of_its_folders(tmp_path):
    for name in (".Sent/cur/1:2,S", ".Sent/new/2", "cur/3:2,", "new/4", "tmp/5", "dovecot-uidlist"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(bytes(message(name)))
    assert outline(read_articles([tmp_path])) == [".Sent/cur/1:2,S", ".Sent/new/2", "cur/3:2,", "new/4"]


@pytest.mark.parametrize(
    ("header", "people"),
    [
        (
            "Vance, Ada <a@x.example>; b@x.example (Bo Lind)",
            [("Ada Vance", "a@x.example"), ("Bo Lind", "b@x.example")],
        ),
        ("\"'VANCE, ADA \\(E-mail\\)'\" <A@x.example>", [("Ada Vance", "a@x.example")]),
        (
            "Vance Jr., Tom </O=KESTREL/CN=TV>, Bo Lind/HOU/Tern@Tern",
            [("Tom Vance Jr.", ""), ("Bo Lind", "")],
        ),
        ('"van der Berg, Ada" <a@x.example>', [("Ada van der Berg", "a@x.example")]),
        ('"Ada Vance, PhD" <a@x.example>, nobody:;', [("Ada Vance", "a@x.example")]),
        ('Team: "a@x.example" <a@x.example>, b@x.example;', [("", "a@x.example"), ("", "b@x.example")]),
    ],
)
def test_names_are_put_in_reading_order(header, people):
    assert [(who.name, who.address) for who in correspondents(header)] == people


def test_bare_addresses_get_their_names_where_those_are_known():
    to = "blind@tern.example, j..orr@tern.example, sarah.holt@tern.example, help.desk@tern.example"
    [article] = read(bytes(message(To=to, X_To="Orr, Steven J. </O=TERN/CN=SO>, Bo Lind")))
    assert [who.name for who in article.recipients] == ["Bo Lind", "Steven J. Orr", "Sarah Holt", ""]
    [article] = read(bytes(message(To="holt.sarah@tern.example, sales.sarah@tern.example")))
    assert [who.name for who in article.recipients] == ["Sarah Holt", ""]


@pytest.mark.parametrize(
    "below",
    [
        f"On Mon, 4 Mar 2024 at 09:00, Bo Lind <bo@tern.example>\nwrote:\n\n> {EARLIER}\n>> Older.",
        f"Am 04.03.2024 um 09:00 schrieb Bo Lind:\n{EARLIER}",
        "-----Original Message-----\nFrom: Lind, Bo\nSent: Monday\nTo: Vance, Zoë;\nOrr, Ben\nSubject: x\n\n"
        + EARLIER,
        f"________________\nFrom: Bo Lind\nDate: Monday\nSubject: The café\n{EARLIER}",
        f"Bo Lind@TERN\n03/04/2024 09:00 AM\nTo: Zoë Vance/HOU/Kestrel\ncc:\n\nSubject: Café\n\n{EARLIER}",
        f"Bo Lind 03/04/2024 09:00 AM \t To: Zoë Vance/HOU/Kestrel  cc:  Subject: The café\n\n{EARLIER}",
        f"Bo Lind wrote:\n\n> {EARLIER}",
        f"On Monday,\xa0Bo Lind wrote:\n{EARLIER}",
        "03/04/2024 09:00 AM\n" + "Bo Lind@TERN\n" * 3 + "03/04/2024 09:00 AM\n" * 2 + "To: Zoë\nSubject: x",
        "NOTICE: confidential, and intended solely for the addressee. Kestrel Bank accepts no liability.",
        "To unsubscribe, write to Tern Media.",
        "CAUTION: This email originated from outside of Tern.",
        "-----BEGIN PGP SIGNATURE-----\n\niQEzBAEB\n-----END PGP SIGNATURE-----",
        "Sent from my phone",
        "Best regards,\nZoë",
        "This e-mail of Kestrel Bank is confidential. If you are not the intended recipient,\ndelete it.",
    ],
)
def test_only_the_senders_own_words_count(below):
    assert outline(read(bytes(message(f"I agree with that.\n\n{below}", "Re: The café")))) == [
        "I agree with that."
    ]


@pytest.mark.parametrize(
    "words",
    [
        "Tell Cy Orr to unsubscribe me from the list of Marta Quill.",
        "This email is confidential, so do not disclose it, and delete it once Cy Orr knows.",
        "Here is what Cy Orr wrote:\nMarta Quill must go.",
    ],
)
def test_words_that_only_resemble_a_notice_are_kept(words):
    assert outline(read(bytes(message(words, "Re: x")))) == [words]


def test_an_ending_in_any_words_counts_once():
    ending = "Kestrel Bank plc wird von Dana Holt geleitet, und ist in Fenwick zu Hause."
    first, second = (
        message(f"{word}\n\n{EARLIER * times}\n\n{ending}") for word, times in [("A", 1), ("B", 2)]
    )
    whole = f"A\n\n{EARLIER}\n\n{ending}"
    assert outline(read(mbox(first, second, first))) == [whole, f"B\n\n{EARLIER * 2}", whole]


def test_an_encrypted_text_is_named(caplog):
    assert outline(
        read(bytes(message("-----BEGIN PGP MESSAGE-----\n\nhQEM\n-----END PGP MESSAGE-----")))
    ) == [""]
    assert "encrypted" in caplog.text


def test_answers_between_quotations_are_kept():
    text = f"On 4 March, Bo wrote:\n> {EARLIER}\nShe will lose.\n> More.\nSo will he."
    html = f"<p>She will lose.</p><blockquote><p>{EARLIER}</p></blockquote><div>So will he.</div>"
    for mail in (message(text, "Re: x"), message(html, "Re: x", content={"subtype": "html"})):
        assert read(bytes(mail))[0].text.split() == ["She", "will", "lose.", "So", "will", "he."]


def test_a_signature_and_a_forwarded_text_count_once():
    signature = "Regards,\n\nZoë Vance\nKestrel Bank\n+44 20 7946 0958"
    forward = f"---------- Forwarded message ---------\nFrom: Al <al@x.example>\nSubject: Suit\n\n{EARLIER}"
    first, second = (
        message(f"{word}\n\n{signature}\n\n{forward}", "Fwd: Suit") for word in ("See.", "Look.")
    )
    whole = f"See.\n\nZoë Vance, Kestrel Bank, +44 20 7946 0958\n\n{EARLIER}"
    assert outline(read(mbox(first, second, first))) == [whole, "Look.", whole]
    assert outline(read(mbox(message(EARLIER), message(f"See.\n{forward}")))) == [EARLIER, "See."]


def test_messages_that_share_an_id_stay_apart():
    messages = [
        message("Yes.", subject, Message_ID="<1@kestrel.example>") for subject in ("One", "Two", "One")
    ]
    first, second, again = (article.id for article in read(mbox(*messages)))
    assert first == again == "1@kestrel.example" != second


def test_a_message_without_an_id_is_known_however_its_accents_are_stored():
    one, other = read(mbox(message(), message(unicodedata.normalize("NFD", WORDS))))
    assert one.id == other.id


def test_a_newsletter_is_an_article_from_its_outlet():
    text = f"{EARLIER}\n\nYou received this email from Tern Media. Unsubscribe <https://tern.example/u>"
    headers = {"From": "Daily Tern <news@tern.example>", "List_Unsubscribe": "<https://tern.example/u>"}
    [article] = read(bytes(message(text, **headers)))
    assert (article.text, article.source, article.sender, article.recipients) == (
        EARLIER,
        "Daily Tern",
        None,
        (),
    )
    [posting] = read(
        bytes(message(List_Id="<l.example>", List_Post="<mailto:l@l.example>", Cc="l@l.example"))
    )
    assert (posting.sender, posting.recipients) == (ZOE, (BO,))


def test_a_newsletter_may_name_its_own_post_as_its_thread():
    headers = {"List_Unsubscribe": "<https://tern.example/u>", "In_Reply_To": "<post-1@tern.example>"}
    assert read(bytes(message(**headers)))[0].sender is None
    assert read(bytes(message(subject="Re: x", **headers)))[0].sender == ZOE


def test_a_reply_is_known_by_its_thread_unless_it_forwards():
    text = f"See.\n-----Original Message-----\nFrom: Bo\nSubject: x\n\n{EARLIER}"
    messages = (message(text, subject, In_Reply_To="<1@x>") for subject in ("Another matter", "FW: x"))
    assert outline(read(mbox(*messages))) == ["See.", f"See.\n\n{EARLIER}"]


def test_the_public_archive_of_a_list_ties_an_answer_to_the_poster():
    stub = (
        "-------------- next part --------------\nAn HTML attachment was scrubbed...\nURL: <http://l.example>"
    )
    archive = "".join(
        f"From {address}  Tue Mar  5 10:00:00 2024\nFrom: {address} ({name})\n{thread}\n\n{words}\n{stub}\n\n"
        for address, name, thread, words in [
            ("zoe at kestrel.example", "Zoë Vance", "Message-ID: <1@x>", "One."),
            ("bo at tern.example", "Lind, Bo", "In-Reply-To: <1@x>", "Two."),
        ]
    )
    assert [(each.sender, each.recipients, each.text) for each in read(archive, "2024-March.txt")] == [
        (ZOE, (), "One."),
        (BO, (ZOE,), "Two."),
    ]


def with_attachments():
    mail = message("See these.")
    mail.add_attachment("Søren is in.", filename="a.txt", charset="latin-1")
    mail.add_attachment(zipped({"b.txt": "Two."}), "application", "zip", filename="b.zip")
    mail.add_attachment(b"\0" * 99, "application", "octet-stream", filename="ç.exe")
    mail.add_attachment(b"GIF89a", "image", "gif")
    mail.add_attachment(message(EARLIER))
    for number, part in enumerate(part for part in mail.walk() if part.get_content_maintype() == "multipart"):
        part.set_boundary(f"part{number}")
    return mail


def test_attachments_are_read_and_a_bad_one_is_named(caplog):
    mail = with_attachments()
    mail.add_attachment(docx(["In Word."]), "application", "octet-stream", filename="c.docx")
    assert outline(read(bytes(mail))) == [f"See these.\n\nSøren is in.\n\nTwo.\n\n{EARLIER}\n\nIn Word."]
    assert [record.message.partition(": ")[2] for record in caplog.records] == [
        'The attachment "ç.exe" is left out. It is not a text file.'
    ]


@pytest.mark.parametrize("depth", [40, 990, 5000])
def test_a_message_past_a_limit_loses_only_itself(depth):
    nested = "".join(
        f"Content-Type: multipart/mixed; boundary={level}\n\n--{level}\n" for level in range(depth)
    )
    first, rest = mbox(message("One.")), mbox(message("Two."))
    one, refused, two = read(first + first.partition(b"\n")[0] + f"\n{nested}\nDeep.\n".encode() + rest)
    assert (one.text, two.text, refused.line) == ("One.", "Two.", first.count(b"\n") + 1)
    assert "limit" in refused.reason


def test_real_messages_in_many_encodings():
    articles = list(read_articles([needs.data("mail/mime")]))
    assert len(articles) == 35
    assert all(
        each.sender and each.recipients and "\ufffd" not in each.title + each.text for each in articles
    )


@given(
    st.sampled_from([*FORMS.values(), mbox(with_attachments(), message(f"> a\n{WORDS}"))]).flatmap(damaged)
)
def test_damage_is_reported_and_never_raised(content):
    for item in read(content, "a.eml"):
        assert item.reason.endswith(".") if isinstance(item, Rejected) else complete(item, 2e9).id
