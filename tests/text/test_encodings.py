import io

import pytest

from newsweave.text.encodings import as_text, decoded

TEXTS = {
    "cp949": "항구 계약 체결,시장은 월요일에 새로운 항구 계약에 서명했다고 밝혔다.",
    "gb18030": "市长周一表示，已经签署了新的港口合同！他用iPhone手机宣布了2024年3月的计划。",
    "cp950": "市長週一表示，已經簽署了新的港口合約。",
    "cp932": "市長は月曜日、新しい港のコンテナ契約に署名したと発表した。",
    "euc_jp": "市長は月曜日、新しい港のコンテナ契約に署名したと発表した。",
    "cp1251": "Мэр в понедельник подписал новый договор о порте.",
    "koi8_r": "Мэр в понедельник подписал новый договор о порте.",
    "cp866": "Мэр в понедельник подписал новый договор о порте.",
    "cp1253": "Ο δήμαρχος υπέγραψε τη Δευτέρα τη νέα σύμβαση για το λιμάνι.",
    "cp1255": "ראש העיר חתם ביום שני על חוזה הנמל החדש.",
    "cp1256": "وقع رئيس البلدية يوم الاثنين عقد الميناء الجديد.",
    "cp874": "นายกเทศมนตรีลงนามในสัญญาท่าเรือฉบับใหม่ เมื่อวันจันทร์",
    "cp1252": "“Zoë’s café” costs €5 – so says Søren Åberg.",
    "cp1250": "Jiří Dvořáček met Łucja Wałęcka.",
}


@pytest.mark.parametrize("encoding", TEXTS)
def test_a_file_and_a_page_are_guessed_alike(encoding):
    content = TEXTS[encoding].encode(encoding)
    assert as_text(content) == "".join(decoded(io.BytesIO(content), content, "a")) == TEXTS[encoding]


@pytest.mark.parametrize(
    ("text", "encoding", "label"),
    [
        ("Erdoğan", "cp1254", "windows-1254"),
        ("“Café”", "cp1252", "us-ascii"),
        ("Café", "utf-8", "iso-8859-1"),
        ("山田", "iso2022_jp", "ISO-2022-JP"),
        ("Café", "utf-7", "unicode-1-1-utf-7"),
        ("항구", "cp949", "ks_c_5601-1987"),
        ("Café", "cp1252", "base64"),
    ],
)
def test_a_label_is_believed_unless_the_bytes_know_better(text, encoding, label):
    assert as_text(text.encode(encoding), label) == text
