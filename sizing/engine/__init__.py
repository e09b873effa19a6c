"""Sizing rules as pure functions over frozen data. Start at `verification.verify`; docs/sizing.md has the method."""
