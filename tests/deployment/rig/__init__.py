"""Real servers, workers and brokers for the tests of faults, and the means to stop them at a chosen moment."""
