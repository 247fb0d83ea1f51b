"""Takes results out of Kato: spreadsheets, JSON, pages, saved runs and databases."""
