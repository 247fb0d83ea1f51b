"""Lays a class out by the grader's own pattern, the setting `naming`."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from kato_engine.base.wording import counted
from kato_engine.intake.hints import classes_among
from kato_engine.intake.layout import (
    CLASS_NAME,
    NOT_A_SUBMISSION,
    TEMPLATE_FOLDER,
    Level,
    candidates_in,
    lay_out,
    levels_down_to_class,
    may_be_work,
    why_nobodys,
    work_in,
)
from kato_engine.intake.patterns import Match, Pattern
from kato_engine.intake.platforms import platform_layout
from kato_engine.intake.students import Layout, some_of
from kato_engine.intake.tree import File, Folder, files_in, joined
from kato_engine.intake.uploads import Upload, plain_id, students_of

DOES_NOT_FIT = "does not fit the naming pattern"


def lay_out_by(pattern: Pattern, source_name: str, root: Folder) -> Layout | None:
    """Says whose each path below the source is. Gives None if no path fits the pattern."""
    levels = _levels(pattern, source_name, root)
    if not levels:
        pattern = pattern.with_any_version()
        levels = _levels(pattern, source_name, root)
    if not levels:
        return None
    result, children = Layout([]), candidates_in(levels[-1].folder)
    for name, node in children.items() if pattern.parts == ["{group}", "{student}"] else ():
        if isinstance(node, Folder):
            _add_download(result, plain_id(name, node), name, node)
    entered = {piece.origin.partition("/")[0] for piece in result.pieces()}
    _add_matches(result, pattern, list(pattern.walk({k: v for k, v in children.items() if k not in entered})))
    return lay_out(levels, result)


def _levels(pattern: Pattern, source_name: str, root: Folder) -> list[Level]:
    """The source, and the wrappers below it that the pattern does not describe."""
    chain = [Level("", source_name, root)]
    while len(work := work_in(chain[-1].folder)) == 1:
        [(name, node)] = work.items()
        if not isinstance(node, Folder):
            break
        chain.append(Level(joined(chain[-1].path, name), plain_id(name, node), node))
    found = [pattern.matches(work_in(level.folder)) for level in chain]
    fitting = [depth for depth, matches in enumerate(found) if matches]
    for depth in fitting:
        if depth == fitting[-1] or not _is_wrapper(
            chain[depth + 1], source_name, found[depth], found[depth + 1]
        ):
            return chain[: depth + 1]
    return []


def _is_wrapper(level: Level, source_name: str, above: Sequence[Match], below: Sequence[Match]) -> bool:
    """Whether a lone folder is to be stepped over, though the pattern fits with it too."""
    if not below:
        return False
    if level.name == source_name or CLASS_NAME.fullmatch(level.name):
        return True
    if len({_who(match) for match in above}) == 1:
        return len({_who(match) for match in below}) > 1
    taken_for_students = {
        plain_id(m.piece.origin.rpartition("/")[2], m.piece.node): m.piece.node for m in above
    }
    return len(classes_among(taken_for_students)) * 2 > len(taken_for_students)


def _who(match: Match) -> tuple[str, ...]:
    return tuple(match.said.get(key, "") for key in ("group", "team", "student"))


def _add_download(result: Layout, group: str, origin: str, folder: Folder) -> None:
    """Adds a group's students, if its folder is a platform's download."""
    levels = levels_down_to_class(group, folder)
    if not platform_layout(levels[-1].name, candidates_in(levels[-1].folder)):
        return
    download = lay_out(levels)
    download.move_below(origin)
    for student in download.students:
        student.owner = replace(student.owner, group=group)
        student.fuller_id = joined(group, student.id)
    result.students += download.students
    result.starter += download.starter
    result.others += download.others
    result.notices += download.notices


def _add_matches(result: Layout, pattern: Pattern, matches: list[Match]) -> None:
    needed = "student" if "{student}" in pattern.text else "team"
    matches = _without_nobodys(result, pattern, needed, matches)
    known = {_who(match) for match in matches if match.fits}
    uploads, unfit = [], []
    for match in matches:
        piece, name = match.piece, match.piece.origin.rpartition("/")[2]
        if not match.fits and needed not in match.said:  # ada.lp beside ada.2.lp is her first version
            as_first = match._replace(said=match.said | {needed: plain_id(name, piece.node)})
            if _who(as_first) in known and "{version}" in pattern.text:
                path = piece.path if isinstance(piece.node, File) else ""
                match = Match(piece._replace(path=path), as_first.said)
        if not match.fits and may_be_work(piece.node) and any(files_in(piece.node)):
            unfit.append(piece.origin)
        if needed not in match.said:
            continue  # it becomes a submission under its own name
        upload = Upload.of(match, version=match.said.get("version") or match.said.get("time", ""))
        upload.fuller_id = "/".join(filter(None, _who(match)))
        if not match.fits and _who(match) in known:
            upload.piece = piece._replace(refusal=DOES_NOT_FIT)
        uploads.append(upload)
    _keep_apart(uploads)
    result.students += students_of("", uploads)
    if unfit:
        result.notices.append(
            f"The naming pattern {pattern.text} does not fit {counted(len(unfit), 'path')}: "
            f"{some_of(unfit)}. `kato check` shows what became of them."
        )


def _without_nobodys(result: Layout, pattern: Pattern, needed: str, matches: list[Match]) -> list[Match]:
    """Sets aside what a loose pattern would take for a student, such as a README in a group's folder."""
    depth = next(index for index, part in enumerate(pattern.parts) if f"{{{needed}}}" in part)
    with_work = {_who(match) for match in matches if match.fits and may_be_work(match.piece.node)}
    of_files = sum(isinstance(m.piece.node, File) for m in matches if m.fits) * 2 > sum(
        m.fits for m in matches
    )
    is_loose = pattern.parts[depth] == f"{{{needed}}}"
    kept = []
    for match in matches:
        names, node = match.piece.origin.split("/"), match.piece.node
        folders = [(name, Folder()) for name in names[:-1]]
        named = [*folders, (names[-1], node)][: depth + 1]
        refusal = next(filter(None, (why_nobodys(name, below) for name, below in named)), "")
        if (
            is_loose
            and match.fits
            and len(names) == depth + 1
            and not of_files
            and _who(match) not in with_work
        ):
            refusal = refusal or NOT_A_SUBMISSION
        if refusal:
            result.others.append(match.piece._replace(refusal=refusal))
        elif TEMPLATE_FOLDER in names[: depth + 1]:
            result.starter.append(match.piece)
        else:
            kept.append(match)
    return kept


def _keep_apart(uploads: Sequence[Upload]) -> None:
    """Gives pieces their whole path where two of one version would lie in the same place."""
    versions: dict[tuple[str, str], list[Upload]] = defaultdict(list)
    for upload in uploads:
        versions[upload.fuller_id, upload.version].append(upload)
    for own in versions.values():
        uses = Counter(upload.piece.path for upload in own)
        for upload in own:
            if uses[upload.piece.path] > 1:
                upload.piece = upload.piece._replace(path=upload.piece.origin)
