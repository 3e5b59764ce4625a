"""Helpers that know nothing of reliability: errors, safe text, wording, dates, files and clocks.

Imports nothing of ours.
"""
