"""The limits that docs/classes.md states. Past one, that item is refused and the rest still runs."""

MEGABYTE = 1024 * 1024
FILE_BYTES = 10 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
ARCHIVE_DEPTH = 3
FOLDER_DEPTH = 50
SUBMISSIONS = 20_000

TOO_LARGE = "larger than the limit of 10 MB for a file"
TOO_MUCH = "an archive that unpacks to more than the limit of 2 GB; unpack the part that you need"
TOO_DEEP = "an archive inside 3 others, which is past the limit; unpack it and put the folder in its place"
TOO_NESTED = "past the limit of 50 folders inside one another"
CLASS_FULL = "past the limit of 2 GB of text in one class"
