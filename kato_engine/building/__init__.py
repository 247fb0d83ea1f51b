"""What an installation from sources runs. Kato itself never imports it."""
