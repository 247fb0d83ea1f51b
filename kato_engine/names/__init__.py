"""Finds students' names in text, and hides them."""
