"""Where to look for what an installation has compiled, and how to tell that it fits the sources."""

import hashlib
import sys
from collections.abc import Iterable
from pathlib import Path

ENGINE = Path(__file__).resolve().parents[1]


def digest_of_sources(machine: str, sources: Iterable[Path]) -> str:
    digest = hashlib.sha256(machine.encode())
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def places_of(path: str) -> list[Path]:
    """Lists a path's place here, then in an installed Kato, which a checkout hides after `pip install .`."""
    places = (Path(root, path) for root in (str(ENGINE.parent), *sys.path))
    return [place for place in places if place.is_absolute()]
