"""The library's public face. It imports the engine late, since every command imports this file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kato_engine.model.options import Options
from kato_engine.model.techniques import HIERARCHY

if TYPE_CHECKING:
    from kato_engine.model.report import FoundDisguise, Match, SharedComment
    from kato_engine.model.submissions import Skipped, SubmissionSummary
    from kato_engine.run import Run

Place = str | PathLike[str]


@dataclass(frozen=True)
class Pair:
    """A row of `kato scan`. `scores` holds its score fields, with None for a test that was not run."""

    rank: int
    a: str
    b: str
    evidence: float
    flagged: bool
    caveat: str
    scores: Mapping[str, float | None]


@dataclass(frozen=True)
class Comparison:
    """Two programs in detail. The renaming and the matches are those of `technique`."""

    a: str
    b: str
    scores: Mapping[str, float | None]
    reasons: tuple[str, ...]
    renaming: Mapping[str, str]
    matches: "tuple[Match, ...]"
    lower_bound: bool
    problems: tuple[str, ...]
    evidence: float = 0.0
    flagged: bool = False
    caveat: str = ""
    technique: str = ""
    comments: "tuple[SharedComment, ...]" = ()
    disguises: "tuple[FoundDisguise, ...]" = ()
    ring: tuple[str, ...] = ()


class LoadedClass:
    """A class that load_class has read."""

    def __init__(self, run: "Run") -> None:
        self._run = run
        self.submissions: tuple[SubmissionSummary, ...] = run.summary.submissions
        self.skipped: tuple[Skipped, ...] = run.summary.skipped

    @property
    def notices(self) -> tuple[str, ...]:
        """What `kato scan` would warn of. Those about the run are there once `pairs` has run it."""
        return (*self._run.summary.notices, *self._run.notices)

    def pairs(self, progress: Callable[[str, int, int], None] | None = None) -> Iterator[Pair]:
        """Runs the tests, then gives every pair, best first. `progress` gets (stage, done, total)."""
        from kato_engine.model.columns import score_fields
        from kato_engine.model.events import Progress
        from kato_engine.model.ranking import Caveat

        with closing(self._run.events()) as events:
            for event in events:
                if progress and isinstance(event, Progress):
                    progress(event.stage, event.done, event.total)
        ranking = self._run.ranking
        fields, flagged = score_fields(ranking.techniques), ranking.flagged()
        for row in range(len(ranking)):
            yield Pair(
                rank=row + 1,
                a=self.submissions[int(ranking.a[row])].id,
                b=self.submissions[int(ranking.b[row])].id,
                evidence=float(ranking.evidence[row]),
                flagged=bool(flagged[row]),
                caveat="" if flagged[row] else Caveat(int(ranking.caveat[row])).label,
                scores={name: ranking.score(name, row) for name in fields},
            )

    def compare(self, a: str, b: str) -> Comparison:
        """Compares two submissions by id, under the last technique and with rarity counted in this class."""
        return _comparison(self._run, a, b)

    def explain(self, a: str, b: str) -> Comparison:
        """Compares two submissions by id, at the level that best explains them."""
        from kato_engine.model.report import BEST

        return _comparison(self._run, a, b, BEST)


def load_class(
    source: Place,
    *,
    assignment: str | None = None,
    techniques: Sequence[str] | None = None,
    templates: Sequence[Place] | None = None,
    archives: Sequence[Place] | None = None,
    references: Sequence[Place] | None = None,
    include: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    exercise: str | None = None,
    dialect: str | None = None,
    threshold: float | None = None,
    exhaustive: bool | None = None,
    all_facts: bool | None = None,
    config: Place | None = None,
    jobs: int | None = None,
    cache: bool = False,
) -> LoadedClass:
    """Reads a folder, a packed file, a saved run, or the named assignment of a course.

    What is left at None comes from the class's kato.toml.
    """
    from kato_engine.intake.settings import options_for
    from kato_engine.run import Run

    settings: dict[str, Any] = {
        "assignment": assignment,
        "techniques": _techniques(techniques),
        "templates": _listed(templates, Path),
        "archives": _listed(archives, Path),
        "references": _listed(references, Path),
        "include": _listed(include, str),
        "exclude": _listed(exclude, str),
        "exercise": exercise,
        "dialect": dialect,
        "threshold": threshold,
        "exhaustive": exhaustive,
        "all_facts": all_facts,
        "config": None if config is None else Path(config),
        "jobs": jobs,
    }
    given = {name: value for name, value in settings.items() if value is not None}
    return LoadedClass(Run(options_for(Path(source), no_cache=not cache, **given), rows=None))


def compare(
    a: Place,
    b: Place,
    *,
    techniques: Sequence[str] = HIERARCHY,
    templates: Sequence[Place] = (),
    dialect: str | None = None,
) -> Comparison:
    """Compares two files or folders."""
    from kato_engine.run import Run

    options = Options(
        source=Path(a),
        techniques=_techniques(techniques),
        templates=_listed(templates, Path),
        dialect=dialect,
    )
    run = Run.for_pair(options, Path(a), Path(b))
    return _comparison(run, *(submission.id for submission in run.summary.submissions))


def compare_texts(
    a: str, b: str, *, techniques: Sequence[str] = HIERARCHY, dialect: str | None = None
) -> Comparison:
    """Compares two programs given as text. Their ids are "a" and "b"."""
    from kato_engine.model.submissions import Handin, RawFile, RawSubmission
    from kato_engine.run import Run

    submissions = tuple(
        RawSubmission(id_, id_, (RawFile(id_, text.encode(errors="replace")),))
        for id_, text in (("a", a), ("b", b))
    )
    options = Options(source=Path(), techniques=_techniques(techniques), dialect=dialect, no_cache=True)
    return _comparison(Run(options, handin=Handin("texts", submissions)), "a", "b")


def _techniques(names: Sequence[str] | None) -> Any:
    return _listed(names.replace(" ", "").split(",") if isinstance(names, str) else names, str)


def _listed(values: Any, convert: Callable[[Any], Any]) -> Any:
    """Converts each value, and drops repeats. A lone name is one value, not a sequence of letters."""
    if values is None:
        return None
    return tuple(dict.fromkeys(map(convert, [values] if isinstance(values, str | PathLike) else values)))


def _comparison(run: "Run", a: str, b: str, technique: str | None = None) -> Comparison:
    report = run.explain(a, b, technique)
    problems = [
        f"{submission.id}: {problem.path}, line {problem.line}: {problem.message}"
        for submission in (report.a, report.b)
        for file in submission.files
        for problem in file.problems
    ]
    problems += [f"{file.path}: {file.reason}" for file in run.summary.skipped if file.submission in (a, b)]
    return Comparison(
        a=a,
        b=b,
        scores=report.scores,
        reasons=report.reasons,
        renaming=dict(report.renaming),
        matches=report.matches,
        lower_bound=report.lower_bound,
        problems=tuple(problems),
        evidence=report.evidence,
        flagged=report.flagged,
        caveat="" if report.flagged else report.caveat.label,
        technique=report.technique,
        comments=report.shared_comments,
        disguises=report.disguises,
        ring=report.ring,
    )
