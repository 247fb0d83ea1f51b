"""The sentences that say what limits the evidence of a whole run."""

from collections.abc import Iterator

from kato_engine.base.wording import counted
from kato_engine.model.options import Options
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.version import EVIDENCE_VERSION


def notices_on(ranking: Ranking, options: Options, partial: bool) -> Iterator[str]:
    """`partial` is true for a saved case, which lacks the rest of its class."""
    if ranking.evidence_version < EVIDENCE_VERSION:
        again = "Scan the whole class again" if partial else "Open it with --rescore"
        yield (
            "This run was saved by an earlier Kato, and has the evidence, cut and flags that it was saved "
            f"with. {again} to score it with today's evidence, which finds more disguised copies."
        )
        return
    if options.threshold is not None:
        return
    if options.cut is not None and (options.cut_version or 1) < EVIDENCE_VERSION:
        yield (
            f"The cut of {options.cut:g} may have been set for the evidence of an earlier Kato, which had "
            "another scale. It still applies. Remove it to flag from the default cut, or set it anew: with "
            f"H in the reviewer, with --cut, or with cut-version = {EVIDENCE_VERSION} beside it in kato.toml."
        )
    if held_back := int((ranking.caveat == Caveat.SMALL_CLASS).sum()):
        pairs = counted(held_back, "pair is", "pairs are")
        yield f'A small class tells less of what is rare, so {pairs} marked "{Caveat.SMALL_CLASS.label}".'
