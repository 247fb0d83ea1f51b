"""What sets each dialect apart, besides its grammar files and its marks in detection.py."""

from typing import NamedTuple

CORE = ("core.peg",)
GRINGO3 = ("core.peg", "gringo3.peg")
K = ("core.peg", "k.peg")


class Dialect(NamedTuple):
    # The first grammar that reads a statement wins: students mix what their course notes teach.
    grammars: tuple[tuple[str, ...], ...] = (CORE, GRINGO3)
    block_comments: bool = True
    queries: bool = True  # whether a ? at the end of a line ends a statement
    capital_facts: bool = False  # whether `Done.` is a fact and not prose
    sections: bool = False
    bare_directives: bool = False  # whether `hide.` is a directive and not a fact


DIALECTS: dict[str | None, Dialect] = {
    None: Dialect(),
    "dlv": Dialect(block_comments=False, capital_facts=True),
    "k": Dialect(grammars=(K,), block_comments=False, capital_facts=True, sections=True),
    "asp-core-2": Dialect(),
    "clingo": Dialect(queries=False),
    "gringo3": Dialect(grammars=(GRINGO3, CORE), queries=False, bare_directives=True),
}
