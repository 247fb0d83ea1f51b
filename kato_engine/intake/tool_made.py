"""Tells what a tool put into a folder from what a person did, by the names that lie side by side."""

import re
from collections.abc import Callable, Collection

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.sniffing import LITTER
from kato_engine.model.skipped import Refusal, SkipKind

ENVIRONMENT = Refusal(SkipKind.TOOL_MADE, "a virtual environment or installed package, which a tool made")
GENERATED = Refusal(SkipKind.TOOL_MADE, "a cache, history or build folder, which a tool made")
SOLVER_EXAMPLES = Refusal(SkipKind.TOOL_MADE, "the examples that come with the solver")
BACKUP = Refusal(SkipKind.TOOL_MADE, "a backup of another file")

_LITTER_FOLDERS = frozenset(
    {".git", ".svn", ".hg", ".idea", ".vscode", ".venv", ".ipynb_checkpoints", "__pycache__", "node_modules"}
)
_GENERATED_FOLDER = lazy_regex(
    r"\.(l?history|localhistory|metadata|vs|Trash(es|-\d+)?)|__history|\$RECYCLE\.BIN"
)
_PACKAGES_FOLDER = lazy_regex(r"(site|dist)-packages|__pypackages__|.+\.(dist|egg)-info")
_LITTER_FILE = lazy_regex(
    r"\._.*|\.DS_Store|Thumbs\.db|desktop\.ini|\.directory|\.keep|\.git(keep|ignore|attributes|modules)?"
    r"|~\$.*|\.~lock\..*|.+~|#.+#|\.#.+|\..+\.sw[op]|.+:Zone\.Identifier",
    re.IGNORECASE | re.DOTALL,
)
# Tools sign the folders that they make with these entries, whatever the folder is called.
_ENVIRONMENT_SIGNS = ("pyvenv.cfg", "conda-meta")
_GENERATED_SIGNS = ({"CACHEDIR.TAG"}, {"CMakeCache.txt", "CMakeFiles"}, {"HEAD", "objects", "refs"})
# These folders are a tool's only beside one of those files.
_BUILD_FOLDERS = {
    "target": ("pom.xml", "Cargo.toml", "build.sbt"),
    "build": ("build.gradle", "build.gradle.kts"),
}
_SOLVER_SIGNS = (("clingo", "clingo.exe", "libclingo"), ("CHANGES", "CHANGES.md"))  # one of each
_ENVIRONMENT_PART = lazy_regex(
    r"pyvenv\.cfg|conda-meta|s?bin|condabin|lib(64|s|exec|rary)?|include|share|scripts|etc|man|ssl|dlls|pkgs"
    r"|compiler_compat|x86_64-conda.*|cachedir\.tag|\.gitignore|\.lock",
    re.IGNORECASE,
)
_BACKUP_ENDING = lazy_regex(
    r"(?<=.)\.(bak|bck|bkp?|backup|orig|rej|old|save|sav|tmp|swp)(\.?\d+)?$", re.IGNORECASE
)
_COPY_MARK = lazy_regex(
    r"( - (copy|kopie|copia|copie)( \(\d+\))?| copy( \d+)?| \([^()]*(copy|conflict)[^()]*\)|-checkpoint"
    r"|[_.-](backup|bak|local|remote|base)_\d+|[_.-](backup|bak)|[_.-]\d{14}|\.sync-conflict-[\w-]+)(?=\.\w+$)"
    r"|(?<=\w)(?P<ending>\.[a-z]\w{1,5})[._~-][^/]+$",
    re.IGNORECASE,
)


def refusal_of(
    name: str, beside: Collection[str], inside: Callable[[], Collection[str]] | None
) -> Refusal | None:
    """Says why an entry is a tool's, or gives None. `inside` lists a folder, and is None for a file."""
    # `python -m venv .` makes an environment of the very folder that holds the student's work.
    if _ENVIRONMENT_PART.fullmatch(name) and any(sign in beside for sign in _ENVIRONMENT_SIGNS):
        return ENVIRONMENT
    if inside is None:
        if _LITTER_FILE.fullmatch(name):
            return LITTER
        return BACKUP if is_backup(name) and _BACKUP_ENDING.sub("", name) in beside else None
    if name in _LITTER_FOLDERS:
        return LITTER
    if _PACKAGES_FOLDER.fullmatch(name):
        return ENVIRONMENT
    if _GENERATED_FOLDER.fullmatch(name) or any(sign in beside for sign in _BUILD_FOLDERS.get(name, ())):
        return GENERATED
    # Only the examples, since students keep their own work beside the solver.
    if name == "examples" and all(any(sign in beside for sign in signs) for signs in _SOLVER_SIGNS):
        return SOLVER_EXAMPLES
    names = inside()
    if any(sign in names for sign in _ENVIRONMENT_SIGNS):
        return ENVIRONMENT if all(map(_ENVIRONMENT_PART.fullmatch, names)) else None
    if "__init__.py" in names and any(o.startswith(f"{name}-") and o.endswith("-info") for o in beside):
        return ENVIRONMENT  # as `pip install --target` leaves it
    return GENERATED if any(signs.issubset(names) for signs in _GENERATED_SIGNS) else None


def is_backup(path: str) -> bool:
    """Tells whether the file is named as a backup or lies in a hidden folder, where tools keep theirs."""
    *folders, name = path.split("/")
    return _BACKUP_ENDING.search(name) is not None or any(folder.startswith(".") for folder in folders)


def original_name(path: str) -> str | None:
    """Gives the name of the file that this one may be a copy of: p.lp for `p - Copy.lp` or `p.lp.2`."""
    name = path.rpartition("/")[2]
    original = _COPY_MARK.sub(lambda found: found["ending"] or "", name, count=1)
    return original if original != name else None
