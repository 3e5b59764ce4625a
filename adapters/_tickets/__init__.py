"""Tickets from any tracker or export, and the rules that turn them into faults."""
