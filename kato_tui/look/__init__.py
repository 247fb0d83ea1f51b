"""Lines of text with named roles, and the themes that turn roles into colours."""
