"""The history: raw facts about test runs, their storage, and the rules that turn them into faults."""
