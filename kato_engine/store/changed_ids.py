"""Finds a student of an earlier snapshot in today's class, where Kato has changed their id.

A file alone never says who somebody is: the students that verdicts are about often hold identical files.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from kato_engine.model.snapshot import Identity, Snapshot
from kato_engine.model.submissions import REFERENCE_PREFIX
from kato_engine.model.verdicts import Entry, JudgedFiles
from kato_engine.names.pseudonyms import is_pseudonym

_MOST_HOLDERS = 12  # a file that more students hold was handed out, and points to nobody
_FEWEST_RENAMED_TOGETHER = 3
_SHARE_RENAMED_TOGETHER = 9 / 10
_WORD = re.compile(r"[^\W_]+")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


class _Student(NamedTuple):
    """A student as an earlier snapshot or verdict shows them."""

    id: str
    files: frozenset[str]
    identity: Identity | None  # None where an old format did not record it
    classmates: Collection[str]
    archived: bool | None
    paths: Collection[str] = ()


class ChangedIds:
    """Translates the ids of `earlier`, which are snapshots of one class, oldest first, to those of `now`.

    With `vouched`, the grader has said that the two are one class, so `now` may be any renamed part of it.
    """

    def __init__(self, earlier: Sequence[Snapshot], now: Snapshot, vouched: bool = False) -> None:
        self._earlier, self._now, self._vouched = earlier, now, vouched
        self.known_by_files_alone: set[str] = set()  # today's ids, of the students who were asked for so far
        self._known: dict[tuple[str, frozenset[str]], str] = {}

    def id_now(self, id_: str, files: Iterable[str], paths: Collection[str] = ()) -> str:
        """Today's id of the student who had this id and these files; the same id if they are not found."""
        key = id_, frozenset(files)
        if key not in self._known:
            self._known[key] = self._find(self._as_they_were(*key)._replace(paths=paths))
        return self._known[key]

    def translated(self, snapshot: Snapshot) -> Snapshot:
        """The submissions of an earlier snapshot under today's ids."""
        return Snapshot({self.id_now(id_, files): files for id_, files in snapshot.submissions.items()})

    def followed(self, entries: Sequence[Entry]) -> list[Entry]:
        """The entries under today's ids.

        Where two attempts of one student were two submissions, verdicts on the earlier attempt keep its
        id if the later one was judged too. So does a verdict on the two attempts themselves.
        """
        moves = [(e, self._id_in(e.a, e.files_a), self._id_in(e.b, e.files_b)) for e in entries]
        taken = {
            (entry.exercise, frozenset((a, b))): (entry.a, entry.b)
            for entry, a, b in moves
            if (a, b) != (entry.a, entry.b) and self._is_about_current_work(entry, a, b)
        }
        result = []
        for entry, a, b in moves:
            pair = entry.a, entry.b
            displaced = taken.get((entry.exercise, frozenset((a, b))), pair) != pair
            stays = a == b or (a, b) == pair or (displaced and not self._is_about_current_work(entry, a, b))
            result.append(entry if stays else entry.with_ids(a, b))
        return result

    def _id_in(self, id_: str, files: JudgedFiles) -> str:
        return self.id_now(id_, files.hashes, files.counted)

    def _is_about_current_work(self, entry: Entry, a: str, b: str) -> bool:
        """Whether both submissions still have one of the judged files as a program."""
        sides = ((entry.files_a, self._now.submissions.get(a)), (entry.files_b, self._now.submissions.get(b)))
        return all(now is None or any(map(now.get, then.hashes)) for then, now in sides)

    def _as_they_were(self, id_: str, files: frozenset[str]) -> _Student:
        having = [then for then in reversed(self._earlier) if then.hashes(id_) is not None]
        then = max(having, key=lambda then: files == set(then.hashes(id_) or ()), default=None)
        if then is None:
            return _Student(id_, files, None, (), None)
        return _Student(id_, files, then.identities.get(id_), then.submissions, id_ in then.archived)

    def _find(self, student: _Student) -> str:
        if self._now.hashes(student.id) is None:
            if student.id.startswith(REFERENCE_PREFIX) and student.archived is not False:
                return self._renamed_reference(student) or student.id
            return self._by_identity(student) or self._by_files(student) or student.id
        if self._has_another_account(student, student.id) and student.identity:
            # A namesake has taken the id over. The id with the student's number in it is theirs alone.
            number = student.identity.account.rpartition(" ")[2]
            return next((id_ for id_ in student.identity.other_ids if number in _words(id_)), student.id)
        return student.id

    def _renamed_reference(self, reference: _Student) -> str | None:
        """Finds the reference that has exactly these files. A reference is nobody, so its files say all."""
        found = [
            id_
            for id_, files in self._now.archived.items()
            if id_.startswith(REFERENCE_PREFIX)
            and reference.files == set(files)
            and not any({id_, reference.id} <= then.archived.keys() for then in self._earlier)
        ]
        return found[0] if len(found) == 1 else None

    def _by_identity(self, student: _Student) -> str | None:
        """Finds today's id by the platform's number, or by the other ids of a submission."""
        account, other_ids = student.identity or Identity()
        holders = self._now.ids_by_alias
        claimants = [id_ for id_ in holders.get(student.id, ()) if self._may_be(student, id_)]
        same_account = [id_ for id_ in holders.get(account, ()) if self._may_be(student, id_)]
        for found in (same_account, [id_ for id_ in claimants if id_ in other_ids], claimants):
            if len(found) == 1:
                return found[0]
        return self._best_holder(student, claimants)

    def _by_files(self, student: _Student) -> str | None:
        """Finds today's id by the student's files together with a name that fits.

        Files alone are enough only where the whole class was renamed.
        """
        holders = [
            id_
            for id_ in self._holders(student.files)
            if self._may_be(student, id_) and not self._was_a_classmate(student, id_)
        ]
        if not holders:
            return None
        other_ids = student.identity.other_ids if student.identity else ()
        named = [id_ for id_ in holders if id_ in other_ids or _is_decoded_anew(student.id, id_)]
        if not named and (student.identity is None or self._all_renamed):
            named = [id_ for id_ in holders if self._extends(id_, student.id)]
        if named or not (self._all_renamed if self._vouched else self._renamed_as_a_whole):
            return self._best_holder(student, named)
        # A snapshot from after the renaming would make the student their own rival.
        before = [then for then in self._earlier if then.hashes(student.id) is not None] or self._earlier
        rivals = {id_ for then in before for f in student.files for id_ in then.ids_by_file.get(f, ())}
        own = student.files.difference(
            *(then.hashes(id_) or () for then in before for id_ in rivals - {student.id})
        )
        found = [id_ for id_ in holders if self._shared(own, id_)]
        if len(found) != 1:
            return None
        self.known_by_files_alone.add(found[0])
        return found[0]

    def _best_holder(self, student: _Student, ids: Collection[str]) -> str | None:
        """The one who holds most of the student's files. Of `ada.lp` and `ada.txt`, the file's name tells."""
        scores = {id_: (self._shared(student.files, id_), id_ in student.paths) for id_ in ids}
        best = [id_ for id_, score in scores.items() if score == max(scores.values()) and any(score)]
        return best[0] if len(best) == 1 else None

    def _holders(self, files: Iterable[str]) -> list[str]:
        groups = (self._now.ids_by_file.get(sha256, ()) for sha256 in files)
        return sorted({id_ for group in groups if len(group) <= _MOST_HOLDERS for id_ in group})

    def _shared(self, files: frozenset[str], id_: str) -> int:
        return len(files.intersection(self._now.hashes(id_) or ()))

    def _may_be(self, student: _Student, id_: str) -> bool:
        """Tells whether this id of today could be the student's.

        Work of an earlier year never becomes this year's, and a pseudonym leads to nobody.
        """
        archived = "/" in student.id if student.archived is None else student.archived
        return (
            archived == (id_ in self._now.archived)
            and not self._has_another_account(student, id_)
            and not (is_pseudonym(id_) or is_pseudonym(student.id))
        )

    def _has_another_account(self, student: _Student, id_: str) -> bool:
        then, now = (student.identity or Identity()).account, self._identity(id_).account
        return bool(then and now) and then != now and then.split()[0] == now.split()[0]

    def _was_a_classmate(self, student: _Student, id_: str) -> bool:
        known_as = {id_, *self._identity(id_).other_ids} - {student.id}
        return any(other in student.classmates for other in known_as)

    def _extends(self, id_: str, old_id: str) -> bool:
        words = _words(old_id)
        return bool(words) and any(words <= _words(name) for name in (id_, *self._identity(id_).other_ids))

    def _identity(self, id_: str) -> Identity:
        return self._now.identities.get(id_, Identity())

    @property
    def _all_renamed(self) -> bool:
        return bool(self._renamings)

    @property
    def _renamed_as_a_whole(self) -> bool:
        """Whether most of both classes took part. A class that holds copies of a few is not the other."""
        return any(share > 1 / 2 for share in self._renamings)

    @cached_property
    def _renamings(self) -> list[float]:
        """Finds the snapshots whose files are here under other ids, for nearly all of the smaller class.

        Gives for each the lesser of the shares that this makes of the two classes.
        """
        shares = []
        for then in self._earlier:
            gone = [files for id_, files in then.submissions.items() if id_ not in self._now.submissions]
            successors = [set(self._holders(files)) - then.submissions.keys() for files in gone]
            old, new = sum(map(bool, successors)), len(set().union(*successors))
            size = min(len(then.submissions), len(self._now.submissions))
            if min(old, new) >= max(_FEWEST_RENAMED_TOGETHER, _SHARE_RENAMED_TOGETHER * size):
                shares.append(min(old / len(then.submissions), new / len(self._now.submissions)))
        return shares


def _words(id_: str) -> set[str]:
    return set(_WORD.findall(id_.casefold()))


def _is_decoded_anew(old_id: str, id_: str) -> bool:
    """Whether two ids differ only outside ASCII, as when a zip's names were read in the wrong code page."""
    outline = _NOT_ASCII.sub("?", old_id)
    return outline == _NOT_ASCII.sub("?", id_) and any(map(str.isalpha, outline))
