"""The shared fitting engine, and the ways of judging a fit. No I/O, and no model in particular."""
