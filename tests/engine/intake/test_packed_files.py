import contextlib
import gzip
import random
import stat
import tarfile
import zipfile

import pytest

from kato_engine.errors import KatoError
from kato_engine.intake import limits
from tests.engine.intake.documents import seven_zipped
from tests.engine.intake.downloads import ONE_RULE, TWO_RULES, paths, read, reasons, rules, tarred, zipped

CLASS = {"ada/p.lp": ONE_RULE, "bo/p.lp": TWO_RULES}


@pytest.fixture
def download(tmp_path):
    def write(data, name="all.zip"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


@pytest.mark.parametrize("compression", ["", "gz", "bz2", "xz"])
def test_tar_downloads(download, compression):
    source = download(tarred({f"./{path}": text for path, text in CLASS.items()}, compression), "all.tar.gz")
    assert (read(source).name, rules(read(source))) == ("all", {"ada": 1, "bo": 2})


def test_archives_inside_archives(download, tmp_path):
    inner = {
        "ada.zip": zipped({"p.lp": ONE_RULE, "__MACOSX/._p.lp": "x"}),
        "bo.tar.gz": tarred({"hw/p.lp": ONE_RULE}),
        "cy/hw.zip": zipped({"code.zip": zipped({"p.lp": ONE_RULE})}),
        "di/p.lp.gz": gzip.compress(ONE_RULE.encode()),
        "ed\\p.lp": ONE_RULE,
    }
    class_ = read(download(zipped(inner)))
    assert paths(class_) == {
        "ada": ["p.lp"],
        "bo": ["hw/p.lp"],
        "cy": ["hw.zip/code.zip/p.lp"],
        "di": ["p.lp.gz/p.lp"],
        "ed": ["p.lp"],
    }
    assert reasons(class_) == {"ada.zip/__MACOSX/._p.lp": "system litter"}
    assert [path.name for path in tmp_path.iterdir()] == ["all.zip"]


def test_a_fourth_archive_is_refused(download):
    deep = zipped({"2.zip": zipped({"p.lp": ONE_RULE, "3.zip": zipped({"q.lp": TWO_RULES})})})
    class_ = read(download(zipped({**CLASS, "cy.zip": deep})))
    assert rules(class_) == {"ada": 1, "bo": 2, "cy": 1}
    assert "limit" in reasons(class_)["cy.zip/2.zip/3.zip"]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_paths_that_lead_out_are_refused(download, pack):
    escapes = ["../x.lp", "/tmp/y.lp", "ada/../bo/z.lp"]
    class_ = read(download(pack({**CLASS, **dict.fromkeys(escapes, "extra(1).")})))
    assert rules(class_) == {"ada": 1, "bo": 2}
    assert reasons(class_) == dict.fromkeys(escapes, "its path leads out of the archive")


def test_links_and_pipes_in_archives_are_refused(download):
    link = zipfile.ZipInfo("link.lp")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    odd = {
        "ada/s.lp": (tarfile.SYMTYPE, "../bo/p.lp"),
        "ada/pipe": (tarfile.FIFOTYPE, ""),
        "ada/h.lp": (tarfile.LNKTYPE, "/etc/hostname"),
    }
    class_ = read(
        download(tarred({"bo/p.lp": TWO_RULES, "ada/p.lp": ONE_RULE, **odd, "cy.zip": zipped({link: "a."})}))
    )
    assert rules(class_) == {"ada": 1, "bo": 2, "cy": 0}
    assert set(reasons(class_)) == {*odd, "cy.zip/link.lp"}


def test_a_name_that_an_archive_holds_twice_loses_nothing(download):
    data = zipped(
        {"ada/p.lp": "one(1).", "ada/q.lp": "two(2).", "ada/q.lp/r": "three(3).", "bo.lp": ONE_RULE}
    )
    assert rules(read(download(data.replace(b"ada/p.lp", b"ada/q.lp")))) == {"ada": 3, "bo": 1}


def test_damaged_and_encrypted_archives_cost_only_their_student(write_class):
    whole = zipped({"p.lp": ONE_RULE, "q.lp": TWO_RULES}, zipfile.ZIP_STORED)
    encrypted = bytearray(zipped({"p.lp": ONE_RULE}))
    encrypted[encrypted.index(b"PK\x01\x02") + 8] |= 1
    files = {
        "cy.zip": whole[:60],
        "di.zip": whole.replace(b"dark", b"dirk"),
        "ed.zip": bytes(encrypted),
        "flo.rar": b"Rar!\x1a\x07",
    }
    class_ = read(write_class({**CLASS, **files}))
    assert rules(class_) == {"ada": 1, "bo": 2, "cy": 0, "di": 1, "ed": 0, "flo": 0}
    assert "damaged" in reasons(class_)["cy.zip"]
    assert "damaged" in reasons(class_)["di.zip/q.lp"]
    assert "password" in reasons(class_)["ed.zip/p.lp"]


@pytest.mark.parametrize("length", [2048, 2100, 2570])
def test_a_tar_download_that_breaks_off_says_so(download, length):
    class_ = read(download(tarred({**CLASS, "cy/p.lp": ONE_RULE}, "")[:length], "all.tar"))
    assert (rules(class_)["ada"], rules(class_)["bo"]) == (1, 2)
    assert "breaks off" in class_.notices[0]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_any_damage_gives_a_class_or_a_sentence(download, pack):
    whole, chance, classes = pack({**CLASS, "cy.zip": zipped(CLASS)}), random.Random(3), 0
    for _ in range(150):
        data = bytearray(whole)
        data[chance.randrange(len(data))] = chance.randrange(256)
        with contextlib.suppress(KatoError):
            classes += bool(read(download(bytes(data))).submissions)
    assert classes


@pytest.mark.parametrize("packed", [False, True])
def test_a_file_past_the_limit_is_refused(write_class, download, packed):
    files = {"ada/p.lp": ONE_RULE, "bo/p.lp": TWO_RULES, "cy.lp": b"f(1).\n" * (limits.FILE_BYTES // 6 + 1)}
    class_ = read(download(zipped(files)) if packed else write_class(files))
    assert rules(class_) == {"ada": 1, "bo": 2, "cy": 0}
    assert "10 MB" in reasons(class_)["cy.lp"]


def test_an_archive_that_declares_too_much_is_refused_unopened(download):
    bomb = bytearray(zipped({"p.lp": ONE_RULE}))
    size_field = bomb.index(b"PK\x01\x02") + 24
    bomb[size_field : size_field + 4] = (3 << 30).to_bytes(4, "little")
    class_ = read(download(zipped({"a0.zip": bytes(bomb), **CLASS})))
    assert rules(class_) == {"a0": 0, "ada": 1, "bo": 2}
    assert "2 GB" in reasons(class_)["a0.zip"]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_inner_archives_share_their_students_limit(write_class, monkeypatch, pack):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    part = pack({"p.lp": "f(1).\n" * 7000})
    class_ = read(write_class({"a0.zip": zipped({"1": part, "2": part, "3": part}), "a1.zip": part, **CLASS}))
    assert rules(class_) == {"a0": 0, "a1": 1, "ada": 1, "bo": 2}
    assert "2 GB" in reasons(class_)["a0.zip"]


def test_submissions_past_the_limit_are_listed(write_class, monkeypatch):
    monkeypatch.setattr(limits, "SUBMISSIONS", 3)
    old = write_class({"x.lp": ONE_RULE, "y.lp": ONE_RULE}, "2024")
    class_ = read(write_class(CLASS), archives=(old,))
    assert rules(class_) == {"2024/x": 1, "ada": 1, "bo": 2}
    assert reasons(class_) == {"2024/y.lp": "past the limit of 3 submissions"}
    assert "left out" in class_.notices[0]


@pytest.mark.parametrize("packed", [False, True])
def test_folders_nested_without_end_are_refused(write_class, download, packed):
    files = {**CLASS, "ada/" + "d/" * (2000 if packed else 60) + "q.lp": TWO_RULES}
    class_ = read(download(zipped(files)) if packed else write_class(files))
    assert rules(class_) == {"ada": 1, "bo": 2}
    assert "50 folders" in class_.skipped[0].reason


def test_a_hard_link_in_a_tar_is_the_file_that_it_stands_for(download):
    files = {**CLASS, "bo/q.lp~": ONE_RULE, "cy/p.lp": (tarfile.LNKTYPE, "./bo/p.lp")}
    files["di/p.lp"] = (tarfile.LNKTYPE, "bo/q.lp~")
    assert rules(read(download(tarred(files)))) == {"ada": 1, "bo": 2, "cy": 2, "di": 1}


def test_7z_as_a_download_and_inside_one(download):
    inner = {"cy.7z": seven_zipped({"hw/p.lp": TWO_RULES, "e.lp": ""}), "di.zip": zipped({"p.lp": ONE_RULE})}
    class_ = read(download(seven_zipped({**CLASS, **inner}), "all.7z"))
    assert (class_.name, rules(class_)) == ("all", {"ada": 1, "bo": 2, "cy": 2, "di": 1})


def test_a_7z_that_cannot_be_opened_costs_only_its_student(write_class, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    whole = seven_zipped({"p.lp": TWO_RULES})
    files = {
        "cut.7z": (whole[:-20], "damaged"),
        "flipped.7z": (whole[:40] + bytes(8) + whole[48:], "damaged"),
        "locked.7z": (seven_zipped({"p.lp": ONE_RULE}, password="x"), "password"),
        "bomb.7z": (seven_zipped({"p.lp": "a." * 60_000}), "2 GB"),
    }
    class_ = read(write_class(CLASS | {name: data for name, (data, _) in files.items()}))
    for entry in class_.skipped:
        assert files[entry.path.partition("/")[0]][1] in entry.reason
    assert {s.id for s in class_.submissions if s.not_checked} == {"cut", "flipped", "locked", "bomb"}
    assert (rules(class_)["ada"], rules(class_)["bo"]) == (1, 2)
