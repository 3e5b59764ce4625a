"""Tables of failure times or counts."""
