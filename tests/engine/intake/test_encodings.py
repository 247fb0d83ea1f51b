import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kato_engine.intake.decoding import decode
from tests.engine.intake.downloads import ONE_RULE, paths, read, rules, zipped

CLEAN = '% Größe der Räume\nsize("small room",1).\nbig(R) :- size(R,N), N > 1, -tiny(R), R != 1..3.\n'


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.encode(name) for name in ("cp1252", "latin-1")),
        b"\xfe\xff" + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n", "\u2028")),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.replace(" ", "\xa0").encode("cp1252"),
        CLEAN.replace('"small room"', "“small room”").encode(),
        CLEAN.replace('"small room"', "„small room“").encode("cp1252"),
        CLEAN.replace("-", "–").encode(),
        CLEAN.replace("ö", "o\u0308").encode(),
        CLEAN.replace("big", "\ufeffb\u200big").encode(),
        CLEAN.encode().replace("ä".encode(), b"\xe4"),
        CLEAN.encode() + b"\x1a",
        CLEAN.encode() + b"\x00" * 500,
    ],
    ids=lambda data: "",
)
def test_a_file_reads_the_same_however_it_was_saved(write_class, data):
    clean, saved = (s.files[0] for s in read(write_class({"a/p.lp": CLEAN, "b/p.lp": data})).submissions)
    assert saved.text == CLEAN
    assert (saved.statements, saved.comments, saved.problems) == (clean.statements, clean.comments, ())
    assert len(saved.statements) == 2


@pytest.mark.parametrize(
    ("comment", "encoding"),
    [
        ("Каждая комната должна быть освещена хотя бы одной лампой", "cp1251"),
        ("すべての部屋には少なくとも一つのランプが必要です", "shift_jis"),
    ],
)
def test_comments_in_other_scripts_are_decoded(comment, encoding):
    text = f"% {comment}\n{ONE_RULE}"
    assert decode(text.encode(encoding)) == text


def test_curly_quotes_inside_a_string_stay():
    assert decode('say("a “b” c").'.encode()) == 'say("a “b” c").'


@given(st.binary(max_size=60))
def test_any_bytes_decode_to_text_that_can_be_printed(data):
    assert b"\r" not in decode(data).encode()


def test_names_outside_ascii_are_the_same_from_every_system(write_class):
    folder = write_class({"Jo\u0308rg/lösung.lp": ONE_RULE, os.fsdecode(b"Ren\xe9e/\xfcbung.lp"): ONE_RULE})
    assert paths(read(folder)) == {"Jörg": ["lösung.lp"], "Renée": ["übung.lp"]}


@pytest.mark.parametrize("encoding", ["utf-8", "cp437", "cp1252"])
def test_zip_names_without_the_utf8_flag(tmp_path, encoding):
    raw = "Jörg/lösung.lp".encode(encoding)
    stand_in = "x" * len(raw)
    source = tmp_path / "all.zip"
    source.write_bytes(zipped({stand_in: ONE_RULE, "kim/a.lp": ONE_RULE}).replace(stand_in.encode(), raw))
    assert paths(read(source)) == {"Jörg": ["lösung.lp"], "kim": ["a.lp"]}


def test_a_typed_answer_is_read_out_of_its_web_page(write_class):
    page = "<p>big(R) :- size(R,N),&nbsp;N &gt; 1.</p><p>% mine<br>size(hall,2).</p>"
    class_ = read(write_class({"ada/onlinetext.html": page}))
    assert class_.submissions[0].files[0].text == "big(R) :- size(R,N), N > 1.\n% mine\nsize(hall,2).\n"
    assert rules(class_) == {"ada": 2}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp852", ["Łukasz"]),
        ("cp852", ["Łukasz Żółć", "Jörg", "Paweł"]),
        ("cp852", ["Jiří Dvořák", "Šárka"]),
        ("cp1250", ["Michał Wąs"]),
        ("cp850", ["Øystein Sørensen", "Åse"]),
        ("cp850", ["Søren"]),
        ("cp850", ["José Muñoz", "João", "Françoise"]),
        ("cp857", ["Yılmaz Çağrı", "Ayşe"]),
        ("cp866", ["Иван Петров"]),
        ("gbk", ["李伟", "王芳"]),
        ("cp932", ["田中", "さとう"]),
        ("cp850", ["Éléa"]),
        ("cp737", ["Γιώργος Παπάς"]),
    ],
)
def test_the_code_page_of_a_zip_is_told_from_all_its_names(tmp_path, encoding, names):
    stand_ins = {
        "qwz"[index] * (len(name.encode(encoding)) + 4): f"{name}_hw1".encode(encoding)
        for index, name in enumerate(names)
    }
    data = zipped({f"{name}/p.lp": ONE_RULE for name in (*stand_ins, "kim")})
    for stand_in, raw in stand_ins.items():
        data = data.replace(stand_in.encode(), raw)
    (tmp_path / "all.zip").write_bytes(data)
    assert set(rules(read(tmp_path / "all.zip"))) == {"kim", *(f"{name}_hw1" for name in names)}


@pytest.mark.parametrize("odd", ["\f", "\v", "\r", "\x85", "\u2028"])
def test_only_a_line_feed_ends_a_comment_in_a_file_that_has_them(write_class, odd):
    text = f"% page{odd}%* not a block\n{ONE_RULE}% old{odd}gone(1).\na.{odd}b. % *%\n"
    assert rules(read(write_class({"ada.lp": text}))) == {"ada": 3}
