__version__ = "1.1.0"
EVIDENCE_VERSION = 2  # grows when evidence changes so much that a cut means something else
