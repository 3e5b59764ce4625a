"""Failure data: distinct faults against testing effort, from any source."""
