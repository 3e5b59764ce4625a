"""One assessment of one set of data: every figure, verdict and sentence that an output shows."""
