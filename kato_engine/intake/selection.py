"""Says which files of a submission count under --include, --exclude and exercises."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from kato_engine.errors import OptionError
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.notices import OnReading
from kato_engine.intake.tree import stem_of
from kato_engine.model.options import Options
from kato_engine.model.submissions import Skipped, Submission, split_place


class LeftOut(NamedTuple):
    """Why a file does not count."""

    reason: str
    glob: str = ""  # the one that excluded it
    is_listed: bool = True  # a file of another exercise is no loss, and is not listed as skipped


def matches(glob: str, id_: str, path: str) -> bool:
    """Tells whether a glob names the file or a folder above it, as in .gitignore but in any letter case.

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

    def why_left_out(self, id_: str, path: str) -> LeftOut | None:
        options = self._options
        excluded = self._matching(options.exclude, id_, path)
        included = self._matching(options.include, id_, path)
        if excluded:
            return LeftOut(f"excluded by {excluded[0]}", excluded[0])
        if options.include and not included:
            return LeftOut("not among the included files")
        if not options.exercise or self._matching(self._exercises[options.exercise], id_, path):
            return None
        in_another = any(self._matching(globs, id_, path) for globs in self._exercises.values())
        return LeftOut("in another exercise", is_listed=False) if in_another else LeftOut("in no exercise")

    def concerns(self, skipped: Skipped) -> bool:
        """Tells whether a skipped file is a loss, which it is not if the grader excludes it anyway."""
        path = skipped.path.removeprefix(f"{skipped.submission}/")
        return not self._matching(self._options.exclude, skipped.submission, path)

    def _matching(self, globs: Iterable[str], id_: str, path: str) -> list[str]:
        matching = [glob for glob in globs if matches(glob, id_, path)]
        self._used.update(matching)
        return matching

    def notices(self, skipped_before: Iterable[Skipped]) -> list[str]:
        """Names the globs that matched nothing, since a mistyped one would change the scores in silence."""
        # A saved run no longer holds the files that it excluded.
        used = self._used | {entry.glob for entry in skipped_before}
        options = self._options
        globs = (*options.include, *options.exclude, *self._exercises.get(options.exercise or "", ()))
        return [OnReading.IDLE_GLOB.of(glob) for glob in dict.fromkeys(globs) if glob not in used]


def suggest_exercises(submissions: Sequence[Submission]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """Gives an exercise for each file name that most submissions use for rules, if there are several."""
    working = [s for s in submissions if not s.archive and s.files]
    holders: Counter[str] = Counter()
    spellings: dict[str, set[str]] = defaultdict(set)
    has_rules: dict[str, bool] = {}  # by text, since many may hold the same large instance
    for submission in working:
        for file in submission.files:
            if file.text not in has_rules:
                has_rules[file.text] = any(
                    not s.starter and (s.rule.body or s.rule.keyword) for s in file.statements
                )
        paths = (split_place(file.path)[0] for file in submission.files if has_rules[file.text])
        names = {path.rpartition("/")[2].lower() for path in paths}
        holders.update({stem_of(name) for name in names})
        for name in names:
            spellings[stem_of(name)].add(re.sub(r"[*?[]", r"[\g<0>]", name))
    shared = sorted(stem for stem, count in holders.items() if count > 1 and count * 2 > len(working))
    return tuple((stem, tuple(sorted(spellings[stem]))) for stem in shared) if len(shared) > 1 else ()
