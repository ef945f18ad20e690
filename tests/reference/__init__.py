"""Oracles for the tests. Nothing here shares code with the product."""
