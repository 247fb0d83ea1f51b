"""A course of two assignments, cut from the sample class. s05 and s17 are a copy in both."""

import shutil
from pathlib import Path

SAMPLE = Path(__file__).resolve().parents[3] / "sample_corpus"
IDS = ["s01", "s02", "s03", "s04", "s05", "s07", "s08", "s09", "s10", "s11", "s13", "s16", "s17", "s19"]
NAME = {id_: f"Pat Mac{letter * 3}" for id_, letter in zip(IDS, "abcdefghijklmn", strict=True)}
NAME |= {"s05": "Ada Ost", "s17": "Bo Berg", "s01": "Cem Yurt"}
NUMBER = {id_: f"00471{id_[1:]}" for id_ in IDS}


def write_term(folder, id_="lp-2026", top=""):
    """hw1 is named by ids and also has the copy s08 and s11. hw2 is named by names, and lacks s01."""
    for name in ("one", "two"):
        shutil.copytree(SAMPLE / "_template", folder / name / "_template")
    for student in IDS:
        shutil.copy(SAMPLE / f"{student}.dl", folder / "one")
        work = "s22" if student == "s08" else student
        shutil.copy(
            SAMPLE / f"{work}.dl", folder / "two" / f"{'guest' if student == 's01' else NAME[student]}.dl"
        )
    rows = (f"{each},{NAME[each]},{NUMBER[each]},{'Tue' if each < 's10' else 'Fri'}\n" for each in IDS)
    (folder / "students.csv").write_text("id,name,number,group\n" + "".join(rows))
    (folder / "kato.toml").write_text(
        f'id = "{id_}"\nroster = "students.csv"\n{top}\n'
        '[assignments.hw1]\nsource = "one"\n\n[assignments.hw2]\nsource = "two"\n'
    )
    return folder
