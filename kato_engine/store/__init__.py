"""What Kato keeps between runs: verdicts, the reviewer's place, saved results and recent classes."""
