"""Writes the document on one student or one pair across the term."""

from collections.abc import Sequence
from difflib import get_close_matches
from itertools import product
from pathlib import Path

from kato_engine.base.files import write_whole
from kato_engine.course.overview import Author, Overview, Role
from kato_engine.course.reading import Term
from kato_engine.errors import KatoError, OptionError
from kato_engine.export.deliver import check_destination, is_document
from kato_engine.export.sharing import share_with_group
from kato_engine.intake.decoding import clean_name
from kato_engine.model.owners import plain_code


def export_term(term: Term, destination: Path, authors: Sequence[Author], *, for_student: bool) -> None:
    """Writes a page or a PDF. With `for_student`, it is the version for the first of the authors."""
    from kato_engine.export.html.term import term_document
    from kato_engine.export.pdf import as_pdf

    check_format(destination)
    for options in term.options:
        check_destination(destination, options)
    if len(set(authors)) < len(authors):
        raise OptionError(f"A pair needs two students, and both are {authors[0].label}. Name another.")
    if for_student and authors[0].role is not Role.STUDENT:
        raise OptionError(f"{authors[0].label} is not a student of this course. Name one with --student.")
    document = term_document(term, authors, for_student)
    is_pdf = destination.suffix.lower() == ".pdf"
    write_whole(
        destination, as_pdf(document, term.agreed("paper")) if is_pdf else document.as_html().encode()
    )
    if term.agreed("share_with_group"):
        share_with_group(destination)


def check_format(destination: Path | str) -> None:
    if not is_document(destination):
        raise OptionError(
            "Across a course, Kato writes a document. End the file name in .html or .pdf, "
            "or export one assignment with --assignment NAME."
        )


def author_named(overview: Overview, typed: str) -> Author:
    """Finds an author by the overview's `student`, or else by a submission's id, or else by name."""
    wanted, authors = clean_name(typed).rstrip("/"), overview.authors.values()
    ways: list[dict[Author, list[str]]] = [
        {author: [author.student] for author in authors},
        {a: [overview.masks[name].id(id_) for name, ids in a.ids.items() for id_ in ids] for a in authors},
        {author: [id_ for ids in author.ids.values() for id_ in ids] for author in authors},
        {author: [author.label, author.person.name, author.person.email] for author in authors},
    ]
    for spelt, way in product((str.casefold, plain_code), ways):  # leading zeros count where they fit
        found = [author for author, texts in way.items() if wanted and spelt(wanted) in map(spelt, texts)]
        if len(found) == 1:
            return found[0]
        if found:
            raise KatoError(f"{typed!r} fits several students. Use {' or '.join(a.student for a in found)}.")
    if overview.anonymous:
        raise KatoError(
            f"{typed!r} is neither a pseudonym nor a submission's id, and anonymous mode knows no names or "
            "numbers. `kato overview --anonymous` lists the pseudonyms."
        )
    near = get_close_matches(
        typed, {text for author in overview.students for text in (author.student, author.label)}
    )
    cure = f"Did you mean {' or '.join(near)}?" if near else "`kato overview` lists them."
    raise KatoError(f"The course has no student {typed!r}. {cure}")
