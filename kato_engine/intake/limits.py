"""The limits that docs/files.md states. Past one, that item is refused and the rest still runs."""

from kato_engine.model.skipped import Refusal, SkipKind

MEGABYTE = 1024 * 1024
FILE_BYTES = 10 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
DOCUMENT_BYTES = 1024 * MEGABYTE  # counted apart, so that reports never crowd out programs
CHECKSUM_BYTES = 100 * MEGABYTE
PACKING_DEPTH = 3
FOLDER_DEPTH = 50
SUBMISSIONS = 20_000
FACTS = 20_000
COMMON_FACTS = 100  # in a file that most of the class holds, and that stays in the text tests
DOCUMENTS = 20  # that are opened for one submission
SEARCHED_CHARACTERS = 100_000  # a longer text is searched for rules in a process with caps
CONVERTER_SECONDS = 10
CONVERTER_BYTES = 1024 * MEGABYTE

TOO_LARGE = Refusal(SkipKind.TOO_LARGE, "larger than the limit of 10 MB for a file")
LARGE_DOCUMENT = Refusal(SkipKind.OPAQUE, "a document larger than the limit of 10 MB for a file")
SLOW_TEXT = Refusal(
    SkipKind.TOO_LARGE,
    "text that takes too much time or memory to search; save its rules as a plain text file",
)
LARGE_TEXT = Refusal(SkipKind.NO_PROGRAM, "text that starts with no program, past the limit of 10 MB")
CLASS_FULL = Refusal(SkipKind.TOO_LARGE, "past the limit of 2 GB of text in one class")
DOCUMENTS_FULL = Refusal(SkipKind.OPAQUE, "past the limit of 1 GB of documents in one class")
MANY_DOCUMENTS = Refusal(SkipKind.OPAQUE, "past the limit of 20 documents that are opened for one student")
TOO_MUCH = Refusal(
    SkipKind.UNREADABLE,
    "an archive that unpacks to more than the limit of 2 GB; unpack the part that you need",
)
TOO_DEEP = Refusal(
    SkipKind.UNREADABLE,
    "an archive inside 3 others, which is past the limit; unpack it and put the folder in its place",
)
TOO_NESTED = Refusal(SkipKind.UNREADABLE, "past the limit of 50 folders inside one another")
