"""Simulates reconstructions, trains the learned prior on them and exports it. docs/learned.md has the manual."""
