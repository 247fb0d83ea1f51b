"""The tables of `kato export --database`. Users query them, so their names and meanings are fixed."""

from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Boolean, Column, Dialect, Double, Integer, MetaData, String, Table, Text
from sqlalchemy.dialects.mysql import LONGTEXT

FORMAT_VERSION = 1
LONGEST_KEY = 64
LONGEST_ID = 255
LONGEST_NAME = 80  # of an exercise or a grader; with two ids they must fit in MySQL's longest key


class Tables(NamedTuple):
    format: Table
    classes: Table
    submissions: Table
    pairs: Table
    scores: Table
    verdicts: Table
    rulings: Table
    sightings: Table


def tables_for(dialect: Dialect) -> Tables:
    """Declares the tables. `dialect` must have connected: MariaDB names its collations otherwise."""
    metadata = MetaData()
    settings: dict[str, Any] = {}
    if dialect.name in ("mysql", "mariadb"):
        # Ids that differ in case, accents or trailing spaces are different students.
        collation = "utf8mb4_nopad_bin" if getattr(dialect, "is_mariadb", False) else "utf8mb4_0900_bin"
        wanted = {"engine": "InnoDB", "charset": "utf8mb4", "collate": collation}
        settings = {f"{dialect.name}_{name}": value for name, value in wanted.items()}
    text = Text().with_variant(LONGTEXT(), "mysql", "mariadb")

    def table(name: str, keys: dict[str, int], /, **others: Any) -> Table:
        columns = [Column(key, String(length), primary_key=True) for key, length in keys.items()]
        columns += [Column(column, kind) for column, kind in others.items()]
        return Table(f"kato_{name}", metadata, *columns, **settings)

    class_key = {"class_id": LONGEST_KEY, "exercise": LONGEST_NAME}
    pair_key = class_key | {"a": LONGEST_ID, "b": LONGEST_ID}
    text_scores = ("lcs_program_ab", "lcs_program_ba", "lcs_comments_ab", "lcs_comments_ba", "fingerprint")
    return Tables(
        format=table("format", {"name": 16}, version=Integer),
        classes=table(
            "classes",
            class_key,
            name=text,
            kato_version=text,
            techniques=text,
            cut=Double,
            threshold=Double,
            pair_count=BigInteger,
            pairs_tested=BigInteger,
            notices=text,
        ),
        submissions=table(
            "submissions",
            class_key | {"id": LONGEST_ID},
            name=text,
            archive=text,
            rules=Integer,
            unparsed=Integer,
        ),
        pairs=table(
            "pairs",
            pair_key,
            rank=Integer,
            evidence=Double,
            flagged=Boolean,
            **dict.fromkeys(text_scores, Double),
            verdict=String(16),
            caveat=text,
        ),
        scores=table("scores", pair_key | {"technique": 16}, ab=Double, ba=Double, confidence=Double),
        verdicts=table(
            "verdicts",
            pair_key | {"reviewer": LONGEST_NAME},
            verdict=String(16),
            note=text,
            time=String(20),
            stale=Boolean,
        ),
        rulings=table("rulings", pair_key, reviewer=String(LONGEST_NAME)),
        sightings=table("sightings", {"class_id": LONGEST_KEY, "place": 64}, snapshot=text),
    )
