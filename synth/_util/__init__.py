"""Errors, size limits, name matching, digests and other helpers that know nothing of problems."""
