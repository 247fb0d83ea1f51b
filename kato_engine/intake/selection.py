"""Which files of a submission count: --include, --exclude and exercises."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from kato_engine.errors import OptionError
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.tree import stem_of
from kato_engine.model.options import Options
from kato_engine.model.submissions import Skipped, Submission

IN_ANOTHER_EXERCISE = "in another exercise"
_EXCLUDED_BY = "excluded by "


def matches(glob: str, id_: str, path: str) -> bool:
    """As in .gitignore, but in any letter case: a glob names a file or a folder, at any depth.

    A glob with a slash may start with the submission's id.
    """
    wanted = [part for part in clean_name(glob).lower().split("/") if part not in ("", ".")]
    parts = path.lower().split("/")
    if "/" in glob and wanted[:1] != ["**"] and _starts_with(f"{id_}/{path}".lower().split("/"), wanted):
        return len(wanted) > 1 or wanted == [id_.lower()]
    starts = range(1 if glob.startswith("/") else len(parts))
    return bool(wanted) and any(_starts_with(parts[start:], wanted) for start in starts)


def _starts_with(parts: Sequence[str], wanted: Sequence[str]) -> bool:
    if not wanted:
        return True
    if wanted[0] == "**":
        return any(_starts_with(parts[start:], wanted[1:]) for start in range(len(parts) + 1))
    return bool(parts) and fnmatchcase(parts[0], wanted[0]) and _starts_with(parts[1:], wanted[1:])


class Selection:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._exercises = dict(options.exercises)
        self._used: set[str] = set()
        if options.exercise and options.exercise not in self._exercises:
            cure = (
                f"Use one of {', '.join(self._exercises)}."
                if self._exercises
                else "Name it under [exercises] in kato.toml."
            )
            raise OptionError(f"There is no exercise {options.exercise!r}. {cure}")

    def why_left_out(self, id_: str, path: str) -> str:
        options = self._options
        excluded = self._matching(options.exclude, id_, path)
        included = self._matching(options.include, id_, path)
        if excluded:
            return _EXCLUDED_BY + excluded[0]
        if options.include and not included:
            return "not among the included files"
        if not options.exercise or self._matching(self._exercises[options.exercise], id_, path):
            return ""
        in_another = any(self._matching(globs, id_, path) for globs in self._exercises.values())
        return IN_ANOTHER_EXERCISE if in_another else "in no exercise"

    def _matching(self, globs: Iterable[str], id_: str, path: str) -> list[str]:
        matching = [glob for glob in globs if matches(glob, id_, path)]
        self._used.update(matching)
        return matching

    def notices(self, skipped_before: Iterable[Skipped]) -> list[str]:
        """A mistyped glob would otherwise change the scores without a word."""
        # A saved run no longer holds the files that it excluded.
        used = self._used | {entry.reason.removeprefix(_EXCLUDED_BY) for entry in skipped_before}
        options = self._options
        globs = (*options.include, *options.exclude, *self._exercises.get(options.exercise or "", ()))
        return [f"No file that was read matches {glob}." for glob in dict.fromkeys(globs) if glob not in used]


def suggest_exercises(submissions: Sequence[Submission]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """One for each file name that most submissions use for rules of their own, if there are several."""
    working = [s for s in submissions if not s.archive and s.files]
    holders: Counter[str] = Counter()
    spellings: dict[str, set[str]] = defaultdict(set)
    for submission in working:
        names = {
            file.path.rpartition("/")[2].lower()
            for file in submission.files
            if any(not s.starter and (s.rule.body or s.rule.keyword) for s in file.statements)
        }
        holders.update({stem_of(name) for name in names})
        for name in names:
            spellings[stem_of(name)].add(re.sub(r"[*?[]", r"[\g<0>]", name))
    shared = sorted(stem for stem, count in holders.items() if count > 1 and count * 2 > len(working))
    return tuple((stem, tuple(sorted(spellings[stem]))) for stem in shared) if len(shared) > 1 else ()
