"""The limits that docs/classes.md states. Past one, that item is refused and the rest still runs."""

MEGABYTE = 1024 * 1024
FILE_BYTES = 10 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
ARCHIVE_DEPTH = 3
FOLDER_DEPTH = 50
SUBMISSIONS = 20_000
