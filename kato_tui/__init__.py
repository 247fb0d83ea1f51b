"""The command line and the reviewer. Nothing here is a public Python API."""
