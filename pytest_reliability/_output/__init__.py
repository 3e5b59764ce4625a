"""Showing an assessment. Nothing here estimates or judges anything."""
